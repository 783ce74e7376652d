package shop

type (
	Ledger interface{ Record(int) }
	Till   struct{}
	Signer struct{}
	Pool   struct{}
)

//bean:component
func NewTill(ledger Ledger, signer *Signer) *Till { return nil } // want `(?s)no bean of type shop.Ledger.*edger\)?, shop/shop.go:11`

//bean:component
func NewSigner(secret string) (*Signer, error) { return nil, nil } // want `(?i)as its secret \[misnamed\]`

//bean:component
//beanvet:ignore misnamed
func NewPool(dsn string) *Pool { return nil }

//bean:component
type Legacy struct{} // want `\[shutdown\]`

func (*Legacy) Shutdown() error { return nil }
