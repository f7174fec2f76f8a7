package dev.spillway.memory.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Turns on the {@link SpillwayExtension} for a class or a method, and says what file system its
 * tests get.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@ExtendWith(SpillwayExtension.class)
@SuppressWarnings("exports") // JUnit is optional, so it is not passed on.
public @interface InMemory {
  /** Whether it is {@code temp:}, which spills to disk, rather than {@code mem:}. */
  boolean temp() default false;

  /** Its settings, each as {@code key=value}. */
  String[] settings() default {};
}
