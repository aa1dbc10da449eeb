import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * Plays a script with Kafka's own client. Argument: broker. Each line is a producer and a step:
 * "begin", "commit", "abort", or "send TOPIC KEY=VALUE…" for one batch, where a lone key deletes.
 * A producer is named CODEC or CODEC-ID, or CODEC.ID if it uses transactions, which may stay open.
 */
public class Transact {
  public static void main(String[] args) throws Exception {
    Map<String, KafkaProducer<String, String>> producers = new HashMap<>();
    for (String line : new BufferedReader(new InputStreamReader(System.in)).lines().toList()) {
      String[] words = line.split(" ");
      var producer = producers.computeIfAbsent(words[0], name -> open(args[0], name));
      switch (words[1]) {
        case "begin" -> producer.beginTransaction();
        case "commit" -> producer.commitTransaction();
        case "abort" -> producer.abortTransaction();
        default -> {
          for (int index = 3; index < words.length; index++) {
            String[] pair = words[index].split("=");
            producer.send(new ProducerRecord<>(words[2], pair[0], pair.length > 1 ? pair[1] : null));
          }
          producer.flush();
        }
      }
    }
    Runtime.getRuntime().halt(0);
  }

  static KafkaProducer<String, String> open(String broker, String name) {
    boolean isTransactional = name.contains(".");
    Map<String, Object> config = new HashMap<>(Map.of(
        "bootstrap.servers", broker, "compression.type", name.split("[.-]")[0], "linger.ms", 1000,
        "retry.backoff.ms", 5, "transaction.timeout.ms", 600_000));
    if (isTransactional) config.put("transactional.id", name);
    var producer = new KafkaProducer<>(config, new StringSerializer(), new StringSerializer());
    if (isTransactional) producer.initTransactions();
    return producer;
  }
}
