# A coordinator and two workers. After `mvn verify`:
#   docker compose -f docker/compose.yaml up --build
x-trino: &trino
  build:
    context: ..
    dockerfile: docker/Dockerfile
  # The image gives its JVM 80% of the memory that it sees, and three of them start.
  mem_limit: ${TRINO_MEMORY:-3g}
  environment:
    ROBUST_SKETCHES_SECRET: ${ROBUST_SKETCHES_SECRET:-}

services:
  coordinator:
    <<: *trino
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - ./coordinator/config.properties:/etc/trino/config.properties:ro

  worker:
    <<: *trino
    depends_on:
      - coordinator
    deploy:
      replicas: 2
    volumes:
      - ./worker/config.properties:/etc/trino/config.properties:ro
