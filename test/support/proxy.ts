import { connect, createServer } from "node:net";

/** A way to the tests' server that can be cut, which to a client is just what a restart looks like. */
export async function proxyTo(location) {
  const [target, sockets] = [new URL(location), new Set()];
  let [isDown, onData] = [false, undefined];
  const cut = () => sockets.forEach((socket) => socket.destroy());
  const server = createServer((client) => {
    if (isDown) return client.destroy();
    const upstream = connect(Number(target.port || 5432), target.hostname);
    client.on("data", (data) => onData?.(data));
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from.setNoDelay());
      from
        .on("error", () => {})
        .on("close", () => sockets.delete(from) && to.destroy())
        .pipe(to);
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: Object.assign(new URL(location), { host: `127.0.0.1:${server.address().port}` }).href,
    down() {
      isDown = true;
      cut();
    },
    up: () => (isDown = false),
    /** Calls back once, when a client sends this text. */
    when(text, callback) {
      onData = (data) => data.includes(text) && ((onData = undefined), callback());
    },
    end() {
      cut();
      server.close();
    },
  };
}
