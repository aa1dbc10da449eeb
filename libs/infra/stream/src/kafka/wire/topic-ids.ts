import { checkErrorCode, Decoder, Encoder, type Exchange } from './exchange';

export const METADATA = 3;
/** The first version to name a topic's id. It came with Kafka 2.8, and kafkajs does not speak it. */
export const TOPIC_IDS_VERSION = 10;

const ID_BYTES = 16;
const NO_ID = Buffer.alloc(ID_BYTES);
const NO_TAGS = 0;

/** Asks for each topic's id, by its name. A broker that keeps no ids leaves them out. */
export function topicIds(topics: string[]): Exchange<Map<string, string>> {
  const request = new Encoder().writeUVarInt(NO_TAGS).writeUVarInt(topics.length + 1);
  for (const topic of topics)
    request.writeBuffer(NO_ID).writeUVarIntString(topic).writeUVarInt(NO_TAGS);
  // Create no topic, and list no rights on the cluster or on the topics.
  request.writeInt8(0).writeInt8(0).writeInt8(0).writeUVarInt(NO_TAGS);
  return {
    request: {
      apiKey: METADATA,
      apiVersion: TOPIC_IDS_VERSION,
      apiName: 'Metadata',
      encode: () => Promise.resolve(request),
    },
    response: { decode, parse: (ids) => ids },
  };
}

function decode(data: Buffer): Map<string, string> {
  const decoder = new Decoder(data);
  const skipTags = (): void => {
    for (let left = decoder.readUVarInt(); left > 0; left--) {
      decoder.readUVarInt();
      decoder.forward(decoder.readUVarInt());
    }
  };
  const skipBroker = (): void => {
    decoder.forward(4); // id
    decoder.readUVarIntString(); // host
    decoder.forward(4); // port
    decoder.readUVarIntString(); // rack
    skipTags();
  };
  const skipPartition = (): void => {
    decoder.forward(2 + 4 + 4 + 4); // error, number, leader and its epoch
    // The replicas: all, those in sync, and those offline.
    for (let list = 0; list < 3; list++) decoder.readUVarIntArray(() => decoder.readInt32());
    skipTags();
  };

  skipTags();
  decoder.forward(4); // throttle time
  decoder.readUVarIntArray(skipBroker);
  decoder.readUVarIntString(); // cluster
  decoder.forward(4); // controller
  const ids = new Map<string, string>();
  decoder.readUVarIntArray(() => {
    checkErrorCode(decoder.readInt16());
    const [name, id] = [decoder.readUVarIntString(), decoder.readBytes(ID_BYTES)];
    if (name && id && !id.equals(NO_ID)) ids.set(name, id.toString('base64url'));
    decoder.forward(1); // whether it is internal
    decoder.readUVarIntArray(skipPartition);
    decoder.forward(4); // rights
    skipTags();
  });
  return ids;
}
