package dev.spillway.s3.internal;

import dev.spillway.internal.base.error.Failures;
import dev.spillway.internal.network.HeaderFields;
import dev.spillway.internal.network.bucket.BucketClient;
import java.io.IOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.OpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.CredentialUtils;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.awscore.presigner.PresignedRequest;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.IdentityProvider;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Configuration;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;
import software.amazon.awssdk.utils.CompletableFutureUtils;

/** Signs URLs that let others get or put one object. */
final class S3Presigning {
  private static final Duration LONGEST = Duration.ofDays(7);

  private final S3Requests requests;
  private final @Nullable URI endpoint;
  private final boolean pathStyle;
  private volatile @Nullable Region region;

  S3Presigning(S3Requests requests, @Nullable URI endpoint, boolean pathStyle) {
    this.requests = requests;
    this.endpoint = endpoint;
    this.pathStyle = pathStyle;
  }

  BucketClient.Signed sign(String key, boolean put, Duration validity, List<OpenOption> options)
      throws IOException {
    String label = requests.label(key);
    if (validity.toSeconds() < 1 || validity.compareTo(LONGEST) > 0) {
      throw new IllegalArgumentException(
          label + ": a presigned URL is valid for 1 second to 7 days, not " + validity);
    }
    if (endpoint != null && endpoint.getHost() == null) {
      throw new UnsupportedOperationException(
          label + ": the SDK signs no URL whose host has an underscore");
    }
    Map<String, String> headers =
        put ? requests.headers().all(options) : requests.headers().data(options);
    Map<String, String> parameters = S3Headers.given(options);
    parameters.keySet().removeIf(name -> put || !name.startsWith("response-"));
    // S3 takes the payer as a parameter too, and a browser sends no headers.
    String payer = put ? null : headers.remove("x-amz-request-payer");
    AwsRequestOverrideConfiguration.Builder sent = S3Requests.carrying(headers).toBuilder();
    if (payer != null) {
      parameters.put("x-amz-request-payer", payer);
    }
    parameters.forEach(sent::putRawQueryParameter);
    PresignedRequest signed;
    try (S3Presigner presigner = presigner()) {
      signed =
          put
              ? presigner.presignPutObject(
                  presign ->
                      presign
                          .signatureDuration(validity)
                          .putObjectRequest(
                              request ->
                                  request
                                      .bucket(requests.bucket())
                                      .key(key)
                                      .overrideConfiguration(sent.build())))
              : presigner.presignGetObject(
                  presign ->
                      presign
                          .signatureDuration(validity)
                          .getObjectRequest(
                              request ->
                                  request
                                      .bucket(requests.bucket())
                                      .key(key)
                                      .versionId(S3Headers.version(options))
                                      .overrideConfiguration(sent.build())));
    } catch (SdkException | IllegalArgumentException | IllegalStateException e) {
      throw new AccessDeniedException(
          label, null, "no credentials can sign for it: " + Failures.describe(e));
    }

    Map<String, String> needed = HeaderFields.flatten(signed.signedHeaders());
    needed.remove("host");
    return new BucketClient.Signed(
        signed.httpRequest().getUri(), Map.copyOf(needed), signed.expiration());
  }

  private S3Presigner presigner() throws IOException {
    IdentityProvider<? extends AwsCredentialsIdentity> credentials =
        requests.client().serviceClientConfiguration().credentialsProvider();
    // Wrapped, or closing the presigner would close the client's provider.
    AwsCredentialsProvider borrowed =
        () ->
            CredentialUtils.toCredentials(
                CompletableFutureUtils.joinLikeSync(credentials.resolveIdentity()));
    S3Presigner.Builder builder =
        S3Presigner.builder()
            .region(region())
            .credentialsProvider(borrowed)
            .disableS3ExpressSessionAuth(true)
            .serviceConfiguration(
                S3Configuration.builder().pathStyleAccessEnabled(pathStyle).build());

    return (endpoint == null ? builder : builder.endpointOverride(endpoint)).build();
  }

  /**
   * A URL cannot follow its bucket to another region, so the server is asked once. It tells even a
   * role that it denies.
   */
  private Region region() throws IOException {
    Region known = region;
    if (known == null) {
      SdkHttpResponse reply =
          requests.send(
              "",
              () -> {
                try {
                  return requests
                      .client()
                      .headBucket(
                          request ->
                              request
                                  .bucket(requests.bucket())
                                  .overrideConfiguration(requests.plain()))
                      .sdkHttpResponse();
                } catch (AwsServiceException e) {
                  if (e.statusCode() != 403) {
                    throw e;
                  }
                  return e.awsErrorDetails().sdkHttpResponse();
                }
              });
      known =
          reply
              .firstMatchingHeader("x-amz-bucket-region")
              .filter(name -> !name.isBlank())
              .map(Region::of)
              .orElse(requests.client().serviceClientConfiguration().region());
      region = known;
    }
    return known;
  }
}
