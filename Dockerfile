FROM node:24-bookworm AS build
WORKDIR /antiphon
ENV ANTIPHON_MODELS_DIR=/models
COPY . .
RUN node scripts/bootstrap.js --server && npm prune --omit=dev

FROM node:24-bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends libgomp1 && rm -r /var/lib/apt/lists \
  && install -d -o node /data
COPY --from=build --chown=node /models /models
COPY --from=build /antiphon/package.json /antiphon/
COPY --from=build /antiphon/bin /antiphon/bin
COPY --from=build /antiphon/dist /antiphon/dist
COPY --from=build /antiphon/node_modules /antiphon/node_modules
RUN ln -s /antiphon/bin/antiphon.js /usr/local/bin/antiphon
ENV ANTIPHON_DATA_DIR=/data ANTIPHON_MODELS_DIR=/models
USER node
EXPOSE 17493
ENTRYPOINT ["antiphon"]
CMD ["serve", "--host", "0.0.0.0"]
