FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/bidboard && /opt/bidboard/bin/pip install --no-cache-dir "/source[postgres]"

FROM python:3.13-slim
RUN useradd --uid 10001 --create-home bidboard && install -d -o bidboard -m 700 /data
COPY --from=build /opt/bidboard /opt/bidboard
# The solver is compiled on first use, and kept on the volume for the next container.
ENV PATH=/opt/bidboard/bin:$PATH BIDBOARD_DATA=/data NUMBA_CACHE_DIR=/data/compiled
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["bidboard", "serve", "--host", "0.0.0.0"]
