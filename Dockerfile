# One image for the gateway, its migration step and every Ray node, whose versions must agree.
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN pip install --no-cache-dir --prefix /install --ignore-installed \
    --constraint constraints.txt ".[kubernetes]"

FROM python:3.11-slim-bookworm
# KubeRay may probe Ray's nodes with wget.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/*
# Not a virtual environment: KubeRay may start Ray from a login shell, which resets PATH.
COPY --from=build /install /usr/local
# A Ray head that finds no bootstrap file in its home asks cloud metadata addresses where it is.
RUN useradd --uid 10001 --user-group --create-home --home-dir /home/gridclear gridclear \
    && echo "provider: {type: local}" > /home/gridclear/ray_bootstrap_config.yaml \
    && install --directory --owner gridclear /data
ENV HOME=/home/gridclear RAY_USAGE_STATS_ENABLED=0 AWS_EC2_METADATA_DISABLED=true
USER 10001
WORKDIR /home/gridclear
EXPOSE 8000
CMD ["gridclear", "serve", "--host", "0.0.0.0", "--port", "8000", "--data", "/data"]
