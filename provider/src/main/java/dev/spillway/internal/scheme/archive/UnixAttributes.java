package dev.spillway.internal.scheme.archive;

import dev.spillway.internal.storage.Modes;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.jspecify.annotations.Nullable;

/** An entry's attributes in the views {@code owner}, {@code posix} and {@code unix}. */
final class UnixAttributes {
  static final Set<String> VIEWS = Set.of("owner", "posix", "unix");

  private record User(@Override String getName) implements UserPrincipal {
    @Override
    public String toString() {
      return getName;
    }
  }

  private record Group(@Override String getName) implements GroupPrincipal {
    @Override
    public String toString() {
      return getName;
    }
  }

  private UnixAttributes() {}

  static Map<String, @Nullable Object> of(ArchiveIndex.Found found, String view) {
    Entry entry = found.entry();
    Map<String, @Nullable Object> values = new HashMap<>();
    values.put("owner", new User(entry.owners().user()));
    if (!view.equals("owner")) {
      values.put("permissions", Modes.permissionsOf(entry.mode()));
      values.put("group", new Group(entry.owners().group()));
    }
    if (view.equals("unix")) {
      int type =
          switch (entry.kind()) {
            case FILE -> UnixStat.FILE_FLAG;
            case DIRECTORY -> UnixStat.DIR_FLAG;
            case LINK -> UnixStat.LINK_FLAG;
            case OTHER -> 0;
          };
      values.put("mode", type | entry.mode());
      values.put("ino", found.number() + 1L);
      values.put("nlink", found.nameCount());
      values.put("uid", entry.owners().uid());
      values.put("gid", entry.owners().gid());
    }
    return values;
  }
}
