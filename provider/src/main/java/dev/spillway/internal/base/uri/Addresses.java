package dev.spillway.internal.base.uri;

import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Addresses as other tools write them: each is translated, or refused with what to write. */
public final class Addresses {
  private static final List<String> HADOOP_SCHEMES = List.of("s3a", "s3n");
  private static final Pattern ARN = Pattern.compile("(?i:s3[an]?://)?arn:aws[\\w-]*:s3[\\w-]*:");
  private static final Pattern BUCKET_ARN = Pattern.compile(ARN.pattern() + "::(.+)");

  /** What a list of addresses, or a paste from a document, leaves in front of one. */
  private static final Pattern PADDED =
      Pattern.compile("[\\h\\v\\p{Cf}\"'<\u2018\u201c]+[A-Za-z][A-Za-z0-9+.-]+://");

  private Addresses() {}

  /** Returns the {@code s3:} URI for one of Hadoop's, unless a provider has that scheme. */
  public static URI translate(URI uri) {
    String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
    return HADOOP_SCHEMES.contains(scheme)
            && Schemes.find(scheme) == null
            && !Schemes.isDisabled(scheme)
        ? URI.create("s3" + uri.toString().substring(scheme.length()))
        : uri;
  }

  /** Returns whether {@code scheme://} can only be a mount, so that no host follows it. */
  static boolean isMountName(String scheme) {
    return Schemes.find(scheme) == null
        && !HADOOP_SCHEMES.contains(scheme.toLowerCase(Locale.ROOT));
  }

  /** Refuses text that is meant as an address, but would be taken for a local path. */
  static void checkLocal(String text) {
    refuseArn(text);
    if (PADDED.matcher(text).lookingAt()) {
      throw UriText.malformed(
          text,
          "a space, a quote or an invisible character stands before the URI; remove it, or start a"
              + " local path with ./");
    }
  }

  /** Refuses a URI of one of Spillway's schemes that holds a password or an ARN. */
  public static void check(URI uri) {
    String authority = uri.getRawAuthority();
    if (authority == null || authority.indexOf(':') < 0) {
      return;
    }
    String text = uri.toString();
    refuseArn(text);
    int at = authority.lastIndexOf('@');
    // A secret key often holds a slash, which ends the authority early and leaves a false port.
    if (authority.substring(0, Math.max(0, at)).contains(":")
        || (authority.substring(at + 1).matches("[^\\[:]*:(?!\\d*$).*")
            && text.lastIndexOf('@') > text.indexOf(authority) + authority.length())) {
      throw UriText.malformed(uri, "secrets never go in a URI; " + whereSecretsGo(uri.getScheme()));
    }
  }

  private static String whereSecretsGo(String given) {
    String scheme = given.toLowerCase(Locale.ROOT);
    String property = "-Dspillway." + scheme + ".";
    return switch (scheme) {
      case "http", "https" ->
          "give the settings user and password (%suser, %<spassword)".formatted(property);
      case "ftp", "ftps", "sftp" ->
          "write %s://user@host, and give the setting password (%spassword)"
              .formatted(scheme, property);
      case "s3" ->
          "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the settings accessKeyId and"
              + " secretAccessKey";
      case "swift" -> "give the settings user and key (%suser, %<skey)".formatted(property);
      default -> "pass them as settings";
    };
  }

  private static void refuseArn(String text) {
    if (ARN.matcher(text).lookingAt()) {
      Matcher bucket = BUCKET_ARN.matcher(text);
      throw UriText.malformed(
          text,
          bucket.matches()
              ? "an ARN is no address here; write s3://" + UriText.shown(bucket.group(1))
              : "an ARN is no address here; write s3://ALIAS/key with the access point's alias,"
                  + " which \"aws s3control get-access-point\" shows");
    }
  }
}
