FROM python:3.13-slim

RUN --mount=type=bind,target=/source pip install --no-cache-dir "/source[netcdf,postgres]"
RUN useradd --create-home --uid 10001 hullsure

USER 10001
WORKDIR /home/hullsure
# The installed packages are read-only to this user, so compiled code is kept here.
ENV HOME=/home/hullsure NUMBA_CACHE_DIR=/home/hullsure/.cache/numba
EXPOSE 8000
CMD ["hullsure", "serve", "--host", "0.0.0.0"]
