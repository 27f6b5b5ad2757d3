# Any 64-bit base with Python 3.11 or later and apt will do. numpy has no wheel for 32-bit ARM.
ARG BASE_IMAGE=python:3.13.7-slim-bookworm

FROM ${BASE_IMAGE} AS build
# Debian drops a package's older versions, so a pin here would break the build within months.
# hadolint ignore=DL3008
RUN command -v gcc || { apt-get update \
    && apt-get install --yes --no-install-recommends gcc libc6-dev \
    && rm -rf /var/lib/apt/lists/*; }
WORKDIR /src
COPY constraints.txt pyproject.toml setup.py MANIFEST.in README.md LICENSE ./
COPY solver solver
COPY app app
COPY flatwatt flatwatt
# As a variable, the pins also reach the environment in which pip builds the kernels.
ENV PIP_CONSTRAINT=/src/constraints.txt PIP_BUILD_CONSTRAINT=/src/constraints.txt
RUN python3 -m venv /opt/flatwatt \
    && /opt/flatwatt/bin/pip install --no-cache-dir . \
    && /opt/flatwatt/bin/python -I -c "import solver; assert solver.KERNEL == 'compiled'" \
    && /opt/flatwatt/bin/pip uninstall --yes pip setuptools

FROM ${BASE_IMAGE}
COPY --from=build /opt/flatwatt /opt/flatwatt
ENV PATH=/opt/flatwatt/bin:$PATH PYTHONDONTWRITEBYTECODE=1
# Home Assistant's Supervisor builds with BUILD_ARCH. Its add-ons must start as root to read their
# options, and `flatwatt serve` then becomes user 10001 by itself.
ARG BUILD_ARCH
ARG ADDON_USER=${BUILD_ARCH:+0:0}
USER ${ADDON_USER:-10001:10001}
EXPOSE 8000
HEALTHCHECK --interval=60s --timeout=10s --start-period=60s \
    CMD ["python3", "-I", "-S", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=8); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["flatwatt"]
CMD ["serve", "--host", "0.0.0.0"]
