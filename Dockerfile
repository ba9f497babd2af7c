FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY --from=build /app/schemas /app/schemas
RUN install -d -o node /data /data/inputs /data/reports
USER node
WORKDIR /data
# Node itself, with no shell before it, so that SIGTERM reaches the worker.
ENTRYPOINT ["node", "/app/dist/src/cli/main.js"]
CMD ["worker"]
