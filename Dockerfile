FROM rust:1.95-bookworm AS build
LABEL slitwise.stage=build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
# curl is for the health check.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /source/target/release/slitwise /usr/bin/slitwise
USER 65532:65532
ENV SLITWISE_HEALTH__LISTEN=0.0.0.0:9464
EXPOSE 9464
# Alive, broker or no broker: a restart would mend no outage, and would throw away the jobs in hand.
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s \
    CMD ["curl", "--fail", "--silent", "http://127.0.0.1:9464/healthz"]
ENTRYPOINT ["slitwise"]
CMD ["worker"]
