FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        fonts-noto-core fonts-symbola fonts-wqy-microhei \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 cwa \
    && install --directory --owner cwa --mode 700 /data

RUN --mount=target=/source pip install --no-cache-dir --constraint /source/constraints.txt /source

USER cwa
ENV CWA_DATA_DIR=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["cwa-reports"]
CMD ["serve", "--host", "0.0.0.0"]
