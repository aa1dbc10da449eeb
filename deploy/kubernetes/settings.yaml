# MAILTRAIL_DATABASE_URL, MAILTRAIL_SECRET_KEY and any other setting with a password in it go in a
# Secret of the same name.
apiVersion: v1
kind: ConfigMap
metadata:
  name: mailtrail
  labels: { app.kubernetes.io/name: mailtrail }
data:
  MAILTRAIL_KAFKA_BROKERS: kafka:9092
  MAILTRAIL_REDIS_URL: redis://redis:6379
  MAILTRAIL_PUBLIC_URL: https://mailtrail.example.com
  MAILTRAIL_TIMEZONE: UTC
  # Twelve copies at the default would want more connections than most servers allow.
  MAILTRAIL_DATABASE_POOL_SIZE: '12'
