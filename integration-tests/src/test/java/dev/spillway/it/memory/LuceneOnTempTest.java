package dev.spillway.it.memory;

import dev.spillway.memory.MemoryFileSystems;
import java.util.Map;
import org.junit.BeforeClass;

public class LuceneOnTempTest extends LuceneDirectory {
  @BeforeClass
  public static void useTemp() throws Exception {
    moveTemporaryFilesTo(MemoryFileSystems.temp(Map.of("maxMemory", "1KiB")));
  }
}
