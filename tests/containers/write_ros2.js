// Usage: write_ros2.js FILE none|unchunked|lz4|zstd|rows < MESSAGES
// Serialises lines of JSON as CDR, into an MCAP file or, for "rows", as lines of base64.
const { execFileSync } = require("child_process");
const fs = require("fs");
const { ros2humble } = require("@foxglove/rosmsg-msgs-common");
const { MessageWriter } = require("@foxglove/rosmsg2-serialization");
const { McapWriter, TempBuffer } = require("@mcap/core");

const [file, form] = process.argv.slice(2);
const revive = (key, value) => (key === "data" ? Buffer.from(value, "base64") : value);
const messages = fs.readFileSync(0, "utf8").trim().split("\n").map((line) => JSON.parse(line, revive));
const serialise = ({ type, fields }) =>
  new MessageWriter([ros2humble[type], ...Object.values(ros2humble)]).writeMessage(fields);

async function writeMcap() {
  const buffer = new TempBuffer();
  const compress = (input) => ({
    compression: form,
    compressedData: execFileSync(form, ["-c"], { input, maxBuffer: 1 << 30 }),
  });
  const writer = new McapWriter({
    writable: buffer,
    useChunks: form !== "unchunked",
    chunkSize: 500000,
    compressChunk: ["lz4", "zstd"].includes(form) ? compress : undefined,
  });
  await writer.start({ profile: "ros2", library: "test" });
  const channels = {};
  for (const message of messages) {
    const { topic, type } = message;
    channels[topic] ??= await writer.registerChannel({
      topic,
      messageEncoding: "cdr",
      metadata: new Map(),
      schemaId: await writer.registerSchema({ name: type.replace("/", "/msg/"), encoding: "ros2msg", data: new Uint8Array() }),
    });
    const time = BigInt(message.logged);
    await writer.addMessage({ channelId: channels[topic], sequence: 0, logTime: time, publishTime: time, data: serialise(message) });
  }
  await writer.end();
  fs.writeFileSync(file, buffer.get());
}

if (form === "rows") fs.writeFileSync(file, messages.map((m) => Buffer.from(serialise(m)).toString("base64")).join("\n"));
else writeMcap();
