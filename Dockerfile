FROM node:24-trixie-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
COPY jobs jobs
RUN npm run build && chmod +x dist/src/cli/main.js && npm prune --omit=dev --ignore-scripts

FROM node:24-trixie-slim
# git is all that the App needs. The rest is the sandbox, and what it runs to update lockfiles and check an app.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        bubblewrap ca-certificates composer git tini unzip \
        php-bcmath php-cli php-curl php-gd php-intl php-mbstring php-sqlite3 php-xml php-zip \
    && rm -rf /var/lib/apt/lists/*
# The base image brings npm and Yarn 1. Corepack's shims would not do, because they download at run time.
RUN npm install --global --no-fund pnpm@10 bun@1 \
    && npm install --prefix /usr/local/lib/yarn-berry --no-fund @yarnpkg/cli-dist@4 \
    && ln -s /usr/local/lib/yarn-berry/node_modules/@yarnpkg/cli-dist/bin/yarn.js /usr/local/bin/yarn-berry \
    && pnpm --version && bun --version && yarn --version && yarn-berry --version \
    && npm cache clean --force

COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY package.json app.yml /app/
RUN ln -s /app/dist/src/cli/main.js /usr/local/bin/upgrade-kit && install -d -o node -g node -m 700 /data

ENV NODE_ENV=production UPGRADE_KIT_DATA_DIR=/data UPGRADE_KIT_WORKER_PORT=3000
USER node
# The set-up page saves a new App's credentials in the working folder.
WORKDIR /data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --start-period=60s CMD ["node", "-e", "fetch(`http://localhost:${process.env.PORT || 3000}/healthz`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["tini", "-s", "--"]
CMD ["upgrade-kit", "serve"]
