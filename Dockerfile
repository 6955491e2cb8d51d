FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml requirements.lock README.md ./
COPY schemas schemas
COPY service service
COPY worker worker
RUN python3 -m venv /opt/tools \
 && /opt/tools/bin/pip install --no-cache-dir uv==0.13.15 \
 && /opt/tools/bin/uv venv --python python3 /opt/cashline \
 && /opt/tools/bin/uv pip install --no-cache --compile-bytecode --python /opt/cashline/bin/python \
      --constraints requirements.lock . \
 && rm -f /opt/cashline/.lock

FROM python:3.11-slim-bookworm
COPY --from=build /opt/cashline /opt/cashline
# Compiled for any processor of this architecture, as the image will not run where it is built.
ENV PATH=/opt/cashline/bin:$PATH \
    XDG_CACHE_HOME=/opt/cashline/cache \
    XDG_DATA_HOME=/opt/data \
    NUMBA_CPU_NAME=generic
# The user has no home, and `serve` needs a folder for its data.
RUN cashline compile \
 && mkdir -m 1777 /opt/data
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=30s CMD ["cashline", "health", "api"]
ENTRYPOINT ["cashline"]
CMD ["api", "--host", "0.0.0.0"]
