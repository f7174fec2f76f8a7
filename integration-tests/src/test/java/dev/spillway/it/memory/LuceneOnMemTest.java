package dev.spillway.it.memory;

import dev.spillway.memory.MemoryFileSystems;
import java.util.Map;
import org.junit.BeforeClass;

public class LuceneOnMemTest extends LuceneDirectory {
  @BeforeClass
  public static void useMem() throws Exception {
    moveTemporaryFilesTo(MemoryFileSystems.mem(Map.of()));
  }
}
