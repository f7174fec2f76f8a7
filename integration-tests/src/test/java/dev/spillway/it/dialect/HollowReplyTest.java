package dev.spillway.it.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class HollowReplyTest extends OnBareSdk {
  /** Returns each reply to the calls of one operation as its status and its body. */
  private static List<String> watch(Operation operation) {
    List<String> replies = new CopyOnWriteArrayList<>();
    server.add(
        (call, next) -> {
          Reply reply = next.apply(call);
          if (call.operation == operation) {
            replies.add(reply.status() + UTF_8.decode(reply.body().duplicate()).toString());
          }
          return reply;
        });
    return replies;
  }

  @ParameterizedTest
  @EnumSource(names = {"COPY_OBJECT", "UPLOAD_PART_COPY", "COMPLETE_MULTIPART_UPLOAD"})
  void anErrorComesInsideThe200(Operation operation) {
    server.add(HollowReply.ERROR.to(operation, 1));
    List<String> replies = watch(operation);
    put("source");
    // The SDK finds the error, and tries again.
    copy("source", "copy");
    new Parts("parts").addCopy(1, "source").complete();
    assertThat(replies)
        .hasSize(2)
        .first()
        .asString()
        .matches("(?s)200.*\\s<Error>.*InternalError.*");
    assertThat(server.keys(bucket)).containsExactly("copy", "parts", "source");
  }

  @ParameterizedTest
  @CsvSource({
    "EMPTY,false,false",
    "EMPTY_BUT_DONE,false,true",
    "BLANK,true,false",
    "BLANK_BUT_DONE,true,true"
  })
  void aReplyWithoutAResultDoesNotTellWhetherTheWorkWasDone(
      HollowReply kind, boolean fails, boolean done) {
    put("source");
    server.add(kind.to(Operation.COPY_OBJECT, 1));
    assertThat(catchThrowable(() -> copy("source", "copy")) != null).isEqualTo(fails);
    assertThat(server.keys(bucket).contains("copy")).isEqualTo(done);
  }

  @Test
  void nowAndThenSparesSomeKeysAndEverySecondAttempt() {
    put("source");
    server.add(HollowReply.nowAndThen());
    List<String> keys = List.of("a", "b", "c", "d", "e", "f");
    List<String> replies = watch(Operation.COPY_OBJECT);
    assertThat(keys)
        .filteredOn(key -> catchThrowable(() -> copy("source", key)) != null)
        .hasSize(2);
    assertThat(replies).filteredOn(reply -> !reply.contains("CopyObjectResult")).hasSize(5);
    replies.clear();
    keys.forEach(key -> copy("source", key));
    assertThat(replies).hasSize(6).allMatch(reply -> reply.contains("CopyObjectResult"));
  }
}
