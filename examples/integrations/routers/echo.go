package routers

import (
	"cmp"
	"net/http"

	"github.com/labstack/echo/v5"
	"github.com/labstack/echo/v5/middleware"

	"github.com/bean/bean"
	"github.com/bean/bean/beanhttp"
)

// Echo returns the shop's routes.
func Echo(c *bean.Container, shop *Shop) *echo.Echo {
	e := echo.New()
	e.Use(middleware.Recover(), middleware.BodyLimit(maxBody), echo.WrapMiddleware(beanhttp.Middleware(c)), handleErrors)
	e.POST("/orders/:id", func(ec *echo.Context) error {
		receipt, err := shop.Place(ec.Request().Context())
		if err != nil {
			return echo.ErrBadRequest.Wrap(err)
		}
		return ec.String(http.StatusOK, receipt)
	})
	e.HTTPErrorHandler = func(ec *echo.Context, err error) {
		if w, _ := echo.UnwrapResponse(ec.Response()); w == nil || !w.Committed {
			_ = ec.String(cmp.Or(echo.StatusCode(err), http.StatusInternalServerError), shop.Apology(ec.Request().Context()))
		}
	}
	return e
}

// handleErrors calls the error handler while the scope is open. The error goes on
// to outer middleware, and to the error handler again, which finds the response committed.
func handleErrors(next echo.HandlerFunc) echo.HandlerFunc {
	return func(ec *echo.Context) error {
		err := next(ec)
		if err != nil {
			ec.Echo().HTTPErrorHandler(ec, err)
		}
		return err
	}
}
