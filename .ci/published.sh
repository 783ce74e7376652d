# What the scripts beside this file know of the published modules. Source it from the root.

module=github.com/bean/bean

# The folders of those that are nested. Examples, benchmarks and browser tests are not published.
mapfile -t nested < <(git ls-files ':(glob)bean*/go.mod' ':(glob)cmd/*/go.mod' | sed 's,/go.mod$,,')

tmp=$(mktemp -d)
trap 'chmod -R u+w "$tmp"; rm -rf "$tmp"' EXIT

# serve makes git and go take the repository in a folder for the project's. Other modules
# come from this machine's cache where they can, and bean's versions never enter it.
serve() {
	local n=${GIT_CONFIG_COUNT:-0} proxy
	proxy=file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)
	export "GIT_CONFIG_KEY_$n=url.file://$1.insteadOf" "GIT_CONFIG_VALUE_$n=https://$module" GIT_CONFIG_COUNT=$((n + 1))
	export GOPROXY=$proxy GONOPROXY=$module GONOSUMDB=$module GOMODCACHE=$tmp/modules GOWORK=off
	export GOFLAGS="${GOFLAGS:-} -trimpath" # so that the build cache serves any folder
}
