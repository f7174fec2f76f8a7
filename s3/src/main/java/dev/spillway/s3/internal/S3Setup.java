package dev.spillway.s3.internal;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.internal.network.HeaderFields;
import dev.spillway.internal.network.Proxies;
import dev.spillway.internal.network.ServerAddress;
import dev.spillway.internal.network.bucket.BucketSettings;
import dev.spillway.internal.network.bucket.BucketStorage;
import dev.spillway.internal.network.emulation.EmulatedDisk;
import dev.spillway.internal.storage.Storage;
import dev.spillway.s3.internal.transport.Transport;
import dev.spillway.settings.Settings;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.endpoint.AwsClientEndpointProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.AwsProfileRegionProvider;
import software.amazon.awssdk.regions.providers.AwsRegionProviderChain;
import software.amazon.awssdk.regions.providers.SystemSettingsRegionProvider;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.utils.AttributeMap;

/** Makes a bucket's client from its settings and the standard AWS configuration. */
final class S3Setup {

  private static final List<String> CLIENT_KEYS =
      List.of(
          "endpoint",
          "region",
          "pathStyle",
          "accessKeyId",
          "secretAccessKey",
          "sessionToken",
          "profile",
          "credentials",
          "anonymous",
          "proxy");

  private S3Setup() {}

  static Storage open(String name, Settings settings) {
    BucketSettings shared = BucketSettings.of(settings, true);
    S3Headers headers = new S3Headers(HeaderFields.of(settings, "headers"));
    CLIENT_KEYS.forEach(settings::value);
    List.of("checksums", "equalParts").forEach(settings::value);
    S3Client given =
        settings.value(
            "client",
            S3Client.class,
            "an S3Client; with the drop-in jar, whose SDK is relocated, use the other settings or"
                + " depend on spillway-s3",
            text -> null);
    settings.rejectUnknown();
    S3Client client;
    URI endpoint;
    try {
      endpoint =
          given != null
              ? given.serviceClientConfiguration().endpointOverride().orElse(null)
              : endpoint(settings);
      client = given != null ? given : build(settings, endpoint, shared.timeout());
    } catch (SdkException e) {
      throw new IllegalArgumentException(
          "s3://" + name + ": the AWS configuration is not usable: " + e.getMessage());
    }
    S3Requests requests =
        new S3Requests(
            client,
            name,
            shared.network().retry(),
            headers,
            known(settings, endpoint, client, name));
    S3Presigning presigning =
        new S3Presigning(requests, endpoint, settings.flag("pathStyle", endpoint != null));
    BucketStorage storage =
        new BucketStorage(new S3BucketClient(requests, presigning, given == null), shared);
    return shared.emulateDisk() ? new EmulatedDisk(storage) : storage;
  }

  private static KnownServer known(
      Settings settings, @Nullable URI endpoint, S3Client client, String name) {
    Vendor vendor = Vendor.of(endpoint);
    Region region =
        requireNonNullElse(client.serviceClientConfiguration().region(), Region.US_EAST_1);
    String address =
        vendor == Vendor.AWS
            ? "aws" + region.id().replaceFirst("^(cn|us-gov|us-iso\\w*|eusc)?.*", "$1")
            : String.valueOf(endpoint).replaceFirst("/+$", "");
    Object user =
        Stream.of("client", "credentials", "accessKeyId", "profile", "anonymous")
            .map(settings::value)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse("");
    return new KnownServer(
        vendor,
        address,
        vendor == Vendor.AWS ? address : List.of(address, user),
        settings.flag("equalParts", vendor == Vendor.R2),
        Stream.of("secretAccessKey", "sessionToken")
            .map(settings::text)
            .filter(Objects::nonNull)
            .toList(),
        new S3Conditions(
            vendor,
            settings.value("conditionalWrites") == null
                ? null
                : settings.flag("conditionalWrites", true)),
        new S3Checksums(
            vendor,
            endpoint == null || "https".equals(endpoint.getScheme()),
            S3Requests.isDirectoryBucket(name),
            settings.flag("checksums", true)),
        new AtomicBoolean(),
        new AtomicReference<>());
  }

  private static @Nullable URI endpoint(Settings settings) {
    URI given = ServerAddress.of(settings, "endpoint");
    return given != null ? given : configuredEndpoint(settings.text("profile"));
  }

  private static S3Client build(Settings settings, @Nullable URI endpoint, Duration timeout) {
    String profile = settings.text("profile");
    Region region = region(settings, profile);
    String host = endpoint == null ? "" : String.valueOf(ServerAddress.hostOf(endpoint));
    S3ClientBuilder builder =
        S3Client.builder()
            .region(region)
            .crossRegionAccessEnabled(true)
            .credentialsProvider(S3Credentials.of(settings, profile))
            .forcePathStyle(settings.flag("pathStyle", endpoint != null))
            // S3Checksums sends them as headers: other servers do not know the SDK's chunked
            // encoding.
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
            .serviceConfiguration(
                s3 -> s3.chunkedEncodingEnabled(false).expectContinueEnabled(false))
            .overrideConfiguration(
                config ->
                    config
                        .retryStrategy(AwsRetryStrategy.doNotRetry())
                        .defaultProfileName(profile)
                        .addExecutionInterceptor(new RequestTrace())
                        .addExecutionInterceptor(
                            new ServerQuirks(host.contains("_") ? host : null)))
            .httpClientBuilder(transport(settings, timeout));
    return (endpoint == null
            ? builder
            : builder.endpointOverride(ServerQuirks.acceptable(endpoint)))
        .build();
  }

  /**
   * Returns the endpoint of {@code AWS_ENDPOINT_URL} or a profile, which is known here so that it
   * too gets path-style requests.
   */
  private static @Nullable URI configuredEndpoint(@Nullable String profile) {
    return AwsClientEndpointProvider.builder()
        .serviceEndpointOverrideEnvironmentVariable("AWS_ENDPOINT_URL_S3")
        .serviceEndpointOverrideSystemProperty("aws.endpointUrlS3")
        .serviceProfileProperty("s3")
        .profileFile(ProfileFile::defaultProfileFile)
        .profileName(profile)
        .resolveFromOverrides()
        .orElse(null);
  }

  /**
   * Never asks the instance metadata service: a bucket that is elsewhere says so, and the client
   * follows.
   */
  private static Region region(Settings settings, @Nullable String profile) {
    Region given =
        settings.value(
            "region",
            Region.class,
            "a region such as eu-west-1",
            text -> text.matches("[\\w-]+") ? Region.of(text) : null);
    return given != null
        ? given
        : new AwsRegionProviderChain(
                new SystemSettingsRegionProvider(),
                new AwsProfileRegionProvider(ProfileFile::defaultProfileFile, profile),
                () -> Region.US_EAST_1)
            .getRegion();
  }

  /** Given as a builder, the transport is closed with its client. */
  private static SdkHttpClient.Builder<?> transport(Settings settings, Duration timeout) {
    S3Proxies proxies = new S3Proxies(Proxies.of(settings));
    class Builder implements SdkHttpClient.Builder<Builder> {
      @Override
      public SdkHttpClient buildWithDefaults(AttributeMap defaults) {
        return new Transport(proxies::routeTo, timeout);
      }
    }
    return new Builder();
  }
}
