package bean_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// markdownFiles moves the test to the module's root, and returns every page below it.
func markdownFiles(t *testing.T) map[string]string {
	t.Helper()
	t.Chdir("../..")
	pages := map[string]string{}
	must(t, filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "testdata" {
			return filepath.SkipDir
		}
		if err == nil && filepath.Ext(path) == ".md" {
			var text []byte
			text, err = os.ReadFile(path)
			pages[path] = string(text)
		}
		return err
	}))
	return pages
}

// codeLines drops what an excerpt may change: indentation, alignment and blank lines.
func codeLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return lines
}

// Each block of Go in the docs names, in a comment before it, the compiled file
// that it comes from. A line "// ..." in the block stands for any lines.
func TestCodeInTheDocsIsCompiled(t *testing.T) {
	block := regexp.MustCompile("(?s)(?:<!-- file: (\\S+) -->\\s*)?```go\n(.*?)```")
	blocks := 0
	for page, text := range markdownFiles(t) {
		for _, m := range block.FindAllStringSubmatch(text, -1) {
			blocks++
			src, err := os.ReadFile(m[1])
			if err != nil || strings.Contains(m[1], "testdata") {
				t.Errorf("%s: no compiled file is named for this block (%v):\n%s", page, err, m[2])
				continue
			}
			rest := "\n" + strings.Join(codeLines(string(src)), "\n") + "\n"
			for piece := range strings.SplitSeq("\n"+strings.Join(codeLines(m[2]), "\n")+"\n", "\n// ...\n") {
				piece = strings.Trim(piece, "\n")
				_, after, found := strings.Cut(rest, "\n"+piece+"\n")
				if piece != "" && !found {
					t.Errorf("%s: this is not in %s:\n%s", page, m[1], piece)
				} else if found {
					rest = "\n" + after
				}
			}
		}
	}
	if blocks == 0 {
		t.Error("found no code in the docs")
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	pages := markdownFiles(t)
	anchors := func(page string) (all []string) {
		for _, m := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(pages[page], -1) {
			heading := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(m[1]), "")
			all = append(all, strings.ReplaceAll(heading, " ", "-"))
		}
		return all
	}
	code, link := regexp.MustCompile("(?s)```.*?```|`[^`]*`"), regexp.MustCompile(`\]\(([^):]+)\)`)
	for page, text := range pages {
		for _, m := range link.FindAllStringSubmatch(code.ReplaceAllString(text, "code"), -1) {
			path, anchor, _ := strings.Cut(m[1], "#")
			target := page
			if path != "" {
				target = filepath.Join(filepath.Dir(page), path)
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !slices.Contains(anchors(target), anchor) {
				t.Errorf("%s: the link %s is broken", page, m[1])
			}
		}
	}
}
