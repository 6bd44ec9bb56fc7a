package cairn.mirror.command;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.CommandSet;
import cairn.api.shell.Invocation;
import cairn.api.shell.Parameter;
import cairn.api.shell.Sizes;
import cairn.mirror.archive.Archive;
import cairn.mirror.archive.Manifest;
import cairn.mirror.archive.Retriever;
import cairn.mirror.protocol.Place;
import cairn.mirror.service.Activity;
import cairn.mirror.service.Job;
import cairn.mirror.service.Mirrors;
import cairn.mirror.stream.BadStreamException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code snapmirror store} and {@code snapmirror retrieve}. */
@Component
public final class FileCommands implements CommandSet {
  private static final Parameter<String> SOURCE =
      Parameter.text("SOURCE", "A volume or a qtree here");
  private static final Parameter<Path> FILE =
      Parameter.hostPath("FILE", "A file of the filer's host");
  private static final Parameter<String> BASE =
      Parameter.text("SNAPSHOT", "Store only what came after this one, which the destination shows")
          .after("-b")
          .optional();

  private final Mirrors mirrors;
  private final Words words;

  @Activate
  public FileCommands(@Reference Mirrors mirrors) {
    this.mirrors = mirrors;
    words = new Words(mirrors);
  }

  @Override
  public List<Command> commands() {
    return List.of(
        Command.named("snapmirror store", "Write a transfer into a new file")
            .example("snapmirror store vol0 /media/usb/vol0.mirror")
            .takes(SOURCE, FILE, BASE)
            .changes()
            .does(this::store),
        Command.named("snapmirror retrieve", "Make or update a mirror from such a file")
            .example("snapmirror retrieve copy /media/usb/vol0.mirror")
            .takes(words.destination, FILE)
            .changes()
            .does(this::retrieve));
  }

  private String store(Invocation call) throws Exception {
    Place source = Place.parse(call.get(SOURCE));
    Path file = call.get(FILE).toAbsolutePath();
    Path folder = file.getParent();
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new CommandException(file + " exists; name a new file");
    }
    if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw new CommandException(folder + " is not a folder in which the filer can write");
    }
    String base = call.find(BASE).orElse(null);
    Activity activity = new Activity("stored");
    String snapshot =
        Waiting.until(
            call,
            activity,
            Waiting.start(mirrors, activity, () -> write(source, base, folder, file, activity)));
    return "stored %s up to snapshot %s: %s"
        .formatted(source, snapshot, Sizes.format(Files.size(file)));
  }

  /** Only its owner can read the file, and it has its name only once it is whole and durable. */
  private String write(
      Place source, @Nullable String base, Path folder, Path file, Activity activity)
      throws IOException {
    Path part = Files.createTempFile(folder, "snapmirror-", ".part");
    try {
      String snapshot;
      try (FileChannel out = FileChannel.open(part, StandardOpenOption.WRITE)) {
        snapshot =
            mirrors
                .storer()
                .store(source, base, Channels.newOutputStream(out), activity.progress());
        out.force(true);
      }
      Files.move(part, file);
      try (FileChannel names = FileChannel.open(folder)) {
        names.force(true);
      }
      return snapshot;
    } finally {
      Files.deleteIfExists(part);
    }
  }

  private String retrieve(Invocation call) throws Exception {
    Place place = words.place(call);
    Path file = call.get(FILE);
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new CommandException(file + " is not a file that the filer can read");
    }
    try {
      Activity checking = new Activity("checked");
      checking.progress().expect(Files.size(file));
      Manifest manifest =
          Waiting.until(
              call, checking, Waiting.start(mirrors, checking, () -> check(file, checking)));
      Job job = mirrors.job(new Retriever(mirrors.destination()).place(place, manifest));
      Activity reading = new Activity("retrieved");
      return Waiting.until(
          call, reading, Waiting.start(mirrors, reading, () -> apply(file, job, reading)));
    } catch (BadStreamException | EOFException e) {
      throw new CommandException(file + " is refused: " + e.getMessage(), e);
    }
  }

  private static Manifest check(Path file, Activity activity) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      Archive archive = new Archive(in);
      archive.check(activity.progress());
      return archive.manifest();
    }
  }

  private String apply(Path file, Job job, Activity activity) throws IOException {
    return job.perform(
        activity,
        true,
        _ -> {
          try (InputStream in = Files.newInputStream(file)) {
            new Retriever(mirrors.destination())
                .retrieve(job.slot(), new Archive(in), activity.progress());
          }
          job.giveUp("a retrieve took the transfer's place");
          return "retrieved %s into %s"
              .formatted(Sizes.format(activity.progress().receivedBytes()), job.slot().place());
        });
  }
}
