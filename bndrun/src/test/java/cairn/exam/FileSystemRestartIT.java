package cairn.exam;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotSame;
import static org.junit.Assert.assertNull;

import cairn.api.fs.Caller;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.storage.Volumes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import javax.inject.Inject;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.osgi.framework.BundleContext;

/** Runs inside the framework, where only JUnit 4 is at hand. */
@RunWith(PaxExam.class)
public class FileSystemRestartIT {
  private static final FileName NAME = FileName.of("kept");

  @Inject BundleContext context;

  @Configuration
  public Option[] configuration() throws IOException {
    return ShippedFiler.options();
  }

  @Test
  public void whatWasWrittenIsThereAfterEachLayerRestarts() throws Exception {
    byte[] contents = new byte[300_001];
    new Random(1).nextBytes(contents);
    FileService files = filer().service(FileService.class);
    Handle root = filer().service(Volumes.class).find("vol0").orElseThrow().root();
    var create = new FileRequest.Create(root, NAME, new NewFile.Regular(false), NewAttributes.NONE);
    Handle file = ask(files, create).file().handle();
    ask(files, new FileRequest.Write(file, 0, ByteBuffer.wrap(contents), true));

    for (String module : new String[] {"fs", "raid", "nvlog", "disk"}) {
      filer().module(module).stop();
      assertNull(module, context.getServiceReference(FileService.class));
      filer().module(module).start();

      FileService restarted = filer().service(FileService.class);
      assertNotSame(files, restarted);
      files = restarted;
      assertEquals(file, ask(files, new FileRequest.Lookup(root, NAME, false)).file().handle());
      byte[] read = new byte[contents.length + 1];
      int lengthBytes =
          ask(files, new FileRequest.Read(file, 0, ByteBuffer.wrap(read))).lengthBytes();
      assertArrayEquals(module, contents, Arrays.copyOf(read, lengthBytes));
    }
  }

  private static <R> R ask(FileService files, FileRequest<R> request) throws Exception {
    return files.submit(Caller.SYSTEM, request).get(1, MINUTES);
  }

  private Inside filer() {
    return new Inside(context);
  }
}
