# From the repository's root: docker build --file deploy/Dockerfile --tag paysched .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/paysched \
    && /opt/paysched/bin/pip install --no-cache-dir .

FROM python:3.11-slim-bookworm
# Kernels compiled for the processor that builds the image would be compiled again on any other.
ENV PATH=/opt/paysched/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/var/cache/paysched \
    PAYSCHED_DATA_DIR=/var/lib/paysched \
    PAYSCHED_HOST=0.0.0.0
RUN useradd --uid 10001 --user-group --no-create-home paysched \
    && install --directory --owner paysched --group paysched /var/cache/paysched /var/lib/paysched
COPY --from=build /opt/paysched /opt/paysched
USER 10001:10001
RUN python -c "import paysched_solver; paysched_solver.warm_up()"
VOLUME /var/lib/paysched
EXPOSE 50051 8080
HEALTHCHECK --interval=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8080/readyz', timeout=5)"]
ENTRYPOINT ["paysched"]
CMD ["serve"]
