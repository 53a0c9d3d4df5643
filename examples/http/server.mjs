// A toy venue that fills every order: node examples/http/server.mjs [PORT]
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { WebSocketServer } from "ws";

const [USER, PASSWORD, TOKEN] = ["trader", "example-only", randomUUID()];
const BASIC = `Basic ${btoa(`${USER}:${PASSWORD}`)}`;
const [orders, positions, subscriptions] = [new Map(), new Map(), new Map()];
let lastId = 2n ** 53n;

function token(body) {
  const form = new URLSearchParams(body);
  if (form.get("username") !== USER || form.get("password") !== PASSWORD) return [400, '{"error":"invalid_grant"}'];
  return [200, JSON.stringify({ access_token: TOKEN, token_type: "Bearer", expires_in: 3600 })];
}

function place(body) {
  const { symbol, quantity, price } = JSON.parse(body);
  if (!(quantity > 0)) return [400, '{"reason":"The quantity must be positive"}'];
  // JSON.stringify cannot write a 64-bit number.
  const order = `{"order-id":${++lastId},${JSON.stringify({ symbol, quantity, price }).slice(1)}`;
  orders.set(`/orders/${lastId}`, order);
  positions.set(symbol, (positions.get(symbol) ?? 0) + quantity);
  for (const [socket, followed] of subscriptions) {
    if (followed === symbol) socket.send(JSON.stringify({ type: "trade", symbol, quantity, price }));
  }
  return [200, order];
}

function position(body) {
  const symbol = /<symbol>(\w*)</.exec(body)?.[1] ?? "";
  const found = `<position xmlns="urn:venue" symbol="${symbol}"><quantity>${positions.get(symbol) ?? 0}</quantity></position>`;
  const envelope = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${found}</s:Body></s:Envelope>`;
  return [200, envelope, "text/xml"];
}

function answer({ method, url, headers }, body) {
  if (url === "/token") return token(body);
  if (headers.authorization !== (url === "/soap" ? BASIC : `Bearer ${TOKEN}`)) return [401];
  if (url === "/soap") return position(body);
  if (method === "POST" && url === "/orders") return place(body);
  return orders.has(url) ? [200, orders.get(url)] : [404];
}

const server = createServer((request, response) =>
  text(request)
    .then((body) => answer(request, body))
    .catch(() => [500])
    .then(([status, body, type = "application/json"]) =>
      response.writeHead(status, { "Content-Type": type }).end(body),
    ),
);

const verifyClient = ({ req }) => req.headers.authorization === BASIC;
new WebSocketServer({ server, path: "/stream", verifyClient }).on("connection", (socket) => {
  socket.on("close", () => subscriptions.delete(socket));
  socket.on("message", (data) => {
    const { symbol } = JSON.parse(data);
    subscriptions.set(socket, symbol);
    socket.send(JSON.stringify({ type: "subscribed", symbol }));
  });
});

server.listen(Number(process.argv[2] ?? 9895), "127.0.0.1", () => {
  process.stdout.write(`Listening on 127.0.0.1:${server.address().port}\n`);
});
