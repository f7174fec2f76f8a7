package dev.spillway.memory.junit;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;
import org.junit.platform.commons.support.AnnotationSupport;

/** The runs of a test that is {@link OnAllPlatforms}. */
final class PlatformRuns implements TestTemplateInvocationContextProvider {
  private static final List<String> PLATFORMS = List.of("unix", "macos", "windows");
  private static final Pattern WINDOWS_ROOT =
      Pattern.compile("^([A-Za-z]:[/\\\\]|\\\\\\\\[^\\\\]+\\\\[^\\\\]+)");

  private record Run(String platform) implements TestTemplateInvocationContext {
    @Override
    public String getDisplayName(int index) {
      return platform;
    }
  }

  /** Returns the platform of a run. Its name is all that every extension can see of it. */
  static Optional<String> platformOf(ExtensionContext context) {
    return Optional.of(context.getDisplayName())
        .filter(name -> PLATFORMS.contains(name) && isAnnotated(context));
  }

  /** Fits settings that all runs share to one platform. Only Windows has drives and shares. */
  static void adapt(Map<String, String> settings, String platform) {
    settings.put("platform", platform);
    settings.putIfAbsent("strict", "true");
    if (platform.equals("windows")) {
      settings.remove("roots", "/");
      return;
    }
    settings.remove("roots");
    settings.computeIfPresent(
        "workingDirectory",
        (key, path) -> WINDOWS_ROOT.matcher(path.strip()).replaceFirst("/").replace('\\', '/'));
  }

  private static boolean isAnnotated(ExtensionContext context) {
    return AnnotationSupport.isAnnotated(context.getTestMethod(), OnAllPlatforms.class);
  }

  @Override
  public boolean supportsTestTemplate(ExtensionContext context) {
    return isAnnotated(context);
  }

  @Override
  public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(
      ExtensionContext context) {
    return PLATFORMS.stream().map(Run::new);
  }
}
