# These are the defaults. A profile's file and the environment override them.
server:
  addr: 127.0.0.1:8080
  request_timeout: 10s
  secure_cookies: false
admin:
  addr: 127.0.0.1:8081 # must be a loopback address
database:
  path: shop.db
discount:
  percent: 10
  from_cents: 5000
shipping:
  delay: 10s
log:
  level: info
  format: text
