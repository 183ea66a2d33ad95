# A broker, and as many workers as you ask for:
#
#   echo "RABBITMQ_PASSWORD=$(openssl rand -hex 16)" > .env
#   docker compose up --build --detach --scale worker=2
#
# The password goes into a URL as it is, so keep to letters and digits.

services:
  broker:
    image: rabbitmq:4.3-management
    # RabbitMQ files its data under the host's name, so that must stay the same.
    hostname: broker
    environment:
      # With a user of its own, the broker has no guest.
      RABBITMQ_DEFAULT_USER: slitwise
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?put RABBITMQ_PASSWORD in .env}
    ports:
      - "127.0.0.1:${AMQP_PORT-5672}:5672"
      - "127.0.0.1:${MANAGEMENT_PORT-15672}:15672"
    volumes:
      - broker-data:/var/lib/rabbitmq
    healthcheck:
      # Run as root before the broker is up, this would leave a cookie that the broker cannot read.
      test: ["CMD", "gosu", "rabbitmq", "rabbitmq-diagnostics", "-q", "check_port_connectivity"]
      interval: 15s
      timeout: 15s
      retries: 5
      start_period: 60s
    stop_grace_period: 60s
    restart: unless-stopped

  worker:
    build: .
    environment:
      SLITWISE_AMQP__URL: amqp://slitwise:${RABBITMQ_PASSWORD:?put RABBITMQ_PASSWORD in .env}@broker:5672
      # Left unset, each worker has a slot for every core, which is too many for several on one host.
      SLITWISE_WORKER__SLOTS: ${SLOTS:-}
    depends_on:
      broker:
        condition: service_healthy
    healthcheck:
      test: ["CMD", "curl", "--fail", "--silent", "http://127.0.0.1:9464/healthz"]
      interval: 10s
      timeout: 5s
      start_period: 10s
    # The worker's 30 s of grace, and 10 s for its last results.
    stop_grace_period: 45s
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

volumes:
  broker-data:
