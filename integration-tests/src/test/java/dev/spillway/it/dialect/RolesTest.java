package dev.spillway.it.dialect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Error;

class RolesTest extends OnBareSdk {
  @Test
  void aConfinedRoleSeesOnlyBelowItsPrefix() {
    put("home/bob/k");
    server.add(Roles.confinedTo("home/alice/"));
    put("home/alice/k");
    assertThat(list("home/alice/")).hasSize(1);
    refused(404, "", () -> head("home/alice/missing"));
    refused(403, "", () -> head("home/alice"));
    refused(403, "", () -> sdk.headBucket(request -> request.bucket(bucket)));
    refused(403, "AccessDenied", () -> list("home/alice"));
    refused(403, "AccessDenied", () -> copy("home/bob/k", "home/alice/k"));
    List<ObjectIdentifier> all =
        server.keys(bucket).stream()
            .map(key -> ObjectIdentifier.builder().key(key).build())
            .toList();
    assertThat(
            sdk.deleteObjects(request -> request.bucket(bucket).delete(batch -> batch.objects(all)))
                .errors())
        .extracting(S3Error::key)
        .isEqualTo(server.keys(bucket))
        .containsExactly("home/bob/k");
  }

  @Test
  void aRoleThatMayNotGetCannotNameAnEtagEither() {
    String etag = put("k");
    server.add(Roles.listAndDelete());
    assertThat(list("")).hasSize(1);
    refused(403, "", () -> head("k"));
    refused(403, "AccessDenied", () -> get("k"));
    refused(403, "AccessDenied", () -> delete("k", "If-Match", etag));
    delete("k");
    assertThat(server.keys(bucket)).isEmpty();
  }

  @Test
  void singleRightsCanBeTakenAway() {
    server.add(Roles.without(Operation.LIST_OBJECTS_V2).with(Roles.blindToMissingKeys()));
    assertThat(put("k")).isEqualTo(head("k").eTag());
    refused(403, "", () -> head("missing"));
    refused(403, "AccessDenied", () -> list(""));
  }
}
