# Build from the repository's root: docker build -f deploy/Dockerfile -t petrishop .
FROM python:3.11-slim AS build
RUN python -m venv /opt/petrishop
COPY requirements.txt /source/
RUN /opt/petrishop/bin/pip install --no-cache-dir --no-deps --require-hashes -r /source/requirements.txt
COPY . /source
RUN /opt/petrishop/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim
COPY --from=build /opt/petrishop /opt/petrishop
RUN useradd --uid 10001 --create-home --home-dir /var/lib/petrishop petrishop
USER petrishop
WORKDIR /var/lib/petrishop
ENV PATH=/opt/petrishop/bin:$PATH \
    PETRISHOP_HOME=/var/lib/petrishop \
    NUMBA_CACHE_DIR=/var/lib/petrishop/kernels \
    PYTHONUNBUFFERED=1
# Kernels are compiled for this machine's processor. A worker on another model compiles them once more.
RUN python -c "from solvers.service import warm_up; warm_up()"
EXPOSE 8000
ENTRYPOINT ["petrishop"]
CMD ["web", "--bind", "0.0.0.0:8000"]
