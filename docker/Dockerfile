# Build from the project's root, after `mvn verify`:
#   docker build -f docker/Dockerfile -t trino-robust-sketches .
FROM trinodb/trino:483

COPY plugin/target/trino-robust-sketches-*.zip /tmp/robust-sketches.zip
USER root
# The image has a JDK, and so `jar`, but no `unzip`.
RUN cd /usr/lib/trino/plugin \
    && "$JAVA_HOME/bin/jar" --extract --file /tmp/robust-sketches.zip \
    && chown -R trino:trino robust-sketches \
    && rm /tmp/robust-sketches.zip
USER trino:trino
COPY --chown=trino:trino docker/catalog/ /etc/trino/catalog/
