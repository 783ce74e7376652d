# For a proxy in front that serves HTTPS.
server:
  addr: ":8080"
  secure_cookies: true
log:
  format: json
