shipping:
  delay: 2s
log:
  level: debug
