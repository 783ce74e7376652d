package main

import (
	"example.com/app/shop"
	"github.com/bean/bean"
)

func main() { bean.New(shop.Beans, bean.Supply("postgres://", bean.WithName("url"))) }
