// Package graph holds the types and constructors that every contender wires.
// It imports no container.
package graph

// A Store is what a *DB is asked for as, in the rows that use an interface.
type Store interface{ Size() int }

// A DB is a singleton without dependencies. It has a size, so that two
// instances never share an address.
type DB struct{ size int }

// A Cache is a second singleton like DB.
type Cache struct{ Limit int }

// NewDB makes a DB.
func NewDB() *DB { return &DB{size: 1} }

// Size makes a *DB a Store.
func (db *DB) Size() int { return db.size }

// NewCache makes a Cache.
func NewCache() *Cache { return &Cache{Limit: 1} }

// A Job is the prototype: whoever asks gets a new one.
type Job struct {
	DB    *DB
	Cache *Cache
}

// NewJob makes a Job.
func NewJob(db *DB, cache *Cache) *Job { return &Job{DB: db, Cache: cache} }

// A Handler is made once for each request. It has no hooks.
type Handler struct{ DB *DB }

// NewHandler makes a Handler.
func NewHandler(db *DB) *Handler { return &Handler{DB: db} }

// A Tx is made once for each request, and has to be closed.
type Tx struct {
	DB     *DB
	Closes int
}

// NewTx makes a Tx.
func NewTx(db *DB) *Tx { return &Tx{DB: db} }

// Close counts its calls.
func (tx *Tx) Close() error {
	tx.Closes++
	return nil
}
