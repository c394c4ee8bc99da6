FROM python:3.11-slim

COPY requirements.txt /tmp/
RUN pip install --no-cache-dir --requirement /tmp/requirements.txt
COPY . /src
RUN pip install --no-cache-dir "/src[s3]" \
    && useradd --create-home --uid 1000 contract2plan \
    && install --directory --owner contract2plan --mode 700 /data

USER contract2plan
ENV CONTRACT2PLAN_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["contract2plan"]
CMD ["serve", "--host", "0.0.0.0"]
