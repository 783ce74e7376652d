package routers

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// Gin returns the shop's routes.
func Gin(c *bean.Container, shop *Shop) *gin.Engine {
	engine := gin.New()
	engine.Use(gin.Recovery(), limitBody, ginScope(c))
	engine.POST("/orders/:id", func(g *gin.Context) {
		ctx := g.Request.Context() // never g, which gin hands to another request afterwards
		receipt, err := shop.Place(ctx)
		if err != nil {
			g.String(http.StatusBadRequest, "%s", shop.Apology(ctx))
			return
		}
		g.String(http.StatusOK, "%s", receipt)
	})
	return engine
}

// ginScope runs the rest of the chain in a request scope.
func ginScope(c *bean.Container) gin.HandlerFunc {
	scope := beanhttp.Middleware(c)
	return func(g *gin.Context) {
		for _, p := range g.Params {
			g.Request.SetPathValue(p.Key, p.Value)
		}
		opened := false
		scope(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			opened, g.Request = true, r
			g.Next()
		})).ServeHTTP(g.Writer, g.Request)
		if !opened {
			g.Abort() // the client has its answer
		}
	}
}

func limitBody(g *gin.Context) {
	g.Request.Body = http.MaxBytesReader(g.Writer, g.Request.Body, maxBody)
}
