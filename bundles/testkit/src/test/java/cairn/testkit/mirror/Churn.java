package cairn.testkit.mirror;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Principal;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;

/** A client that changes a tree at random. Few names are in use, so they are often used again. */
final class Churn {
  private static final int BLOCK_BYTES = 4096;
  private static final int NAMES = 24;
  private static final int MOST_FILES = 70;

  /** Inode numbers start again once so many have been given out beyond twice the files. */
  private static final int INODE_RANGE = 1024;

  /** What a random request may meet, with the list of names a little out of date. */
  private static final Set<FileError> ORDINARY =
      EnumSet.of(
          FileError.EXISTS,
          FileError.NOT_FOUND,
          FileError.NOT_EMPTY,
          FileError.NOT_DIRECTORY,
          FileError.IS_DIRECTORY,
          FileError.INVALID,
          FileError.STALE,
          FileError.CROSS_DEVICE);

  private record Name(Handle directory, FileName name, Handle file, FileType type) {}

  private final SimulatedFiler filer;
  private final Handle top;
  private final SplittableRandom random;
  private final List<Name> names = new ArrayList<>();
  private final List<Handle> withStreams = new ArrayList<>();

  Churn(SimulatedFiler filer, Handle top, SplittableRandom random) {
    this.filer = filer;
    this.top = top;
    this.random = random;
  }

  void run(int operations) {
    for (int done = 0; done < operations; done++) {
      if (done % 16 == 0) {
        names.clear();
        withStreams.clear();
        survey(top);
      }
      try {
        operate();
      } catch (FileException refusal) {
        if (!ORDINARY.contains(refusal.error())) {
          throw refusal;
        }
      }
    }
  }

  /** Goes once round the inode numbers, so that the next files get those of deleted ones. */
  void useUpInodes() {
    long last = 0;
    for (int made = 0; made < 2 * INODE_RANGE; made++) {
      long inode = filer.create(top, "passing", new NewFile.Regular(false)).inode();
      filer.ask(new FileRequest.Remove(top, FileName.of("passing"), false));
      if (inode < last) {
        return;
      }
      last = inode;
    }
  }

  private void survey(Handle directory) {
    for (Reply.Entry entry : Tree.list(filer, directory)) {
      Attributes file = Objects.requireNonNull(entry.attributes());
      names.add(new Name(directory, entry.name(), file.handle(), file.type()));
      if (file.traits().contains(Trait.HAS_STREAMS)) {
        withStreams.add(file.handle());
      }
      if (file.type() == FileType.DIRECTORY) {
        survey(file.handle());
      }
    }
  }

  private void operate() {
    int choice = random.nextInt(100);
    if (names.size() < 3 || (choice < 26 && names.size() < MOST_FILES)) {
      create();
    } else if (choice < 36) {
      remove(any());
    } else if (choice < 52) {
      rename(any(), directory(), newName());
    } else if (choice < 55) {
      swap(any(), any());
    } else if (choice < 62) {
      filer.ask(new FileRequest.Link(directory(), newName(), any().file()));
    } else if (choice < 70) {
      setAttributes(random.nextInt(8) == 0 ? top : any().file());
    } else if (choice < 79) {
      changeStream();
    } else {
      changeContents(pick(FileType.REGULAR));
    }
  }

  private void create() {
    NewFile what =
        switch (random.nextInt(12)) {
          case 0, 1, 2, 3 -> new NewFile.Directory();
          case 4 ->
              new NewFile.SymbolicLink(
                  "t"
                      .repeat(1 + random.nextInt(random.nextBoolean() ? 20 : 4096))
                      .getBytes(StandardCharsets.UTF_8));
          case 5 -> new NewFile.Special(FileType.values()[random.nextInt(3, 7)], random.nextLong());
          default -> new NewFile.Regular(false);
        };
    Handle directory = directory();
    FileName name = newName();
    Attributes made =
        filer.ask(new FileRequest.Create(directory, name, what, NewAttributes.NONE)).file();
    names.add(new Name(directory, name, made.handle(), made.type()));
    if (made.type() == FileType.REGULAR) {
      mark(made.handle(), FileFlag.WRITE_IN_PLACE, random.nextInt(3) == 0);
      filer.write(made.handle(), 0, length());
    }
  }

  /** A directory goes with all that it has. */
  private void remove(Name name) {
    boolean directory = name.type() == FileType.DIRECTORY;
    if (directory) {
      for (Reply.Entry entry : Tree.list(filer, name.file())) {
        Handle file = Objects.requireNonNull(entry.attributes()).handle();
        var inner = new Name(name.file(), entry.name(), file, entry.type());
        if (random.nextInt(3) == 0) {
          rename(inner, top, newName());
        } else {
          remove(inner);
        }
      }
    }
    filer.ask(new FileRequest.Remove(name.directory(), name.name(), directory));
    names.remove(name);
  }

  private void rename(Name from, Handle directory, FileName name) {
    filer.ask(new FileRequest.Rename(from.directory(), from.name(), directory, name));
    names.remove(from);
    names.add(new Name(directory, name, from.file(), from.type()));
  }

  /** If one is the other's parent, they change places. */
  private void swap(Name one, Name other) {
    var aside = new Name(top, newName(), one.file(), one.type());
    rename(one, top, aside.name());
    rename(other, one.directory().equals(other.file()) ? one.file() : one.directory(), one.name());
    rename(aside, other.directory(), other.name());
  }

  private void setAttributes(Handle file) {
    NewAttributes values =
        switch (random.nextInt(7)) {
          case 2, 3 -> NewAttributes.NONE.withAcl(acl());
          case 4 -> NewAttributes.NONE.withAcl(Acl.ABSENT);
          case 5 -> NewAttributes.NONE.withDosAttributes(random.nextInt(1 << 16));
          case 0 -> NewAttributes.NONE.withMode(random.nextInt(07777));
          case 1 -> NewAttributes.NONE.withOwner(random.nextInt(), random.nextInt());
          default -> NewAttributes.NONE.withTimes(time(), time());
        };
    filer.ask(new FileRequest.SetAttributes(file, values, null));
  }

  /** Any at all, and now and then the longest. */
  private Acl acl() {
    boolean longest = random.nextInt(40) == 0;
    List<Acl.Entry> entries = new ArrayList<>();
    for (int left = longest ? Acl.MAX_ENTRIES : random.nextInt(5); left > 0; left--) {
      Principal who =
          switch (longest ? 0 : random.nextInt(4)) {
            case 0 -> Principal.foreign("S".repeat(longest ? Principal.MAX_SID_CHARACTERS : 20));
            case 1 -> Principal.user(random.nextInt());
            case 2 -> Principal.group(random.nextInt());
            default -> Principal.of(Principal.Kind.values()[random.nextInt(2, 8)]);
          };
      Acl.Type type = Acl.Type.values()[random.nextInt(4)];
      entries.add(new Acl.Entry(type, random.nextInt(256), random.nextInt(), who));
    }
    return new Acl(random.nextInt(1 << 16), entries);
  }

  /** Mostly of a file that has some already. */
  private void changeStream() {
    if (withStreams.isEmpty() || random.nextInt(3) == 0) {
      withStreams.add(random.nextInt(8) == 0 ? top : any().file());
    }
    Handle file = withStreams.get(random.nextInt(withStreams.size()));
    Handle streams = filer.ask(new FileRequest.Streams(file, true)).handle();
    FileName name = name(random.nextInt(4));
    Handle stream = filer.create(streams, name.toString(), new NewFile.Regular(true));
    switch (random.nextInt(6)) {
      case 0 -> filer.ask(new FileRequest.Remove(streams, name, false));
      case 1 -> filer.ask(new FileRequest.Rename(streams, name, streams, name(random.nextInt(4))));
      case 2, 3 -> changeContents(stream);
      default -> filer.write(stream, 0, length());
    }
  }

  private void changeContents(Handle file) {
    switch (random.nextInt(14)) {
      case 0, 1 ->
          filer.ask(
              new FileRequest.SetAttributes(file, NewAttributes.NONE.withSize(offset()), null));
      case 2, 3 -> filer.ask(new FileRequest.Punch(file, offset(), offset()));
      case 4 -> filer.ask(new FileRequest.Allocate(file, offset(), length()));
      case 5 ->
          filer.ask(
              new FileRequest.CloneFile(directory(), newName(), file, true, NewAttributes.NONE));
      case 6 ->
          filer.ask(
              new FileRequest.CloneRange(
                  file, block(), pick(FileType.REGULAR), block(), length() + BLOCK_BYTES));
      case 7 -> mark(file, FileFlag.WRITE_IN_PLACE, random.nextBoolean());
      case 8 -> mark(file, FileFlag.LUN, random.nextInt(3) == 0);
      case 9, 10 -> filer.write(file, block(), BLOCK_BYTES * random.nextInt(1, 4));
      default -> filer.write(file, offset(), length());
    }
  }

  private void mark(Handle file, FileFlag flag, boolean set) {
    Set<FileFlag> one = Set.of(flag);
    filer.ask(new FileRequest.SetFlags(file, set ? one : Set.of(), set ? Set.of() : one));
  }

  private Name any() {
    return names.get(random.nextInt(names.size()));
  }

  private Handle directory() {
    return random.nextInt(4) == 0 ? top : pick(FileType.DIRECTORY);
  }

  private Handle pick(FileType type) {
    List<Name> fitting = names.stream().filter(name -> name.type() == type).toList();
    return fitting.isEmpty() ? top : fitting.get(random.nextInt(fitting.size())).file();
  }

  private FileName newName() {
    return name(random.nextInt(NAMES));
  }

  /** A few long names fill a block, so that small directories have several, and an index. */
  private static FileName name(int number) {
    return FileName.of(number + (number % 2 == 0 ? "" : "\uD83D\uDE00".repeat(10 * number)));
  }

  /** In the inode, in the first blocks, or so far out that the tree grows a level or two. */
  private long offset() {
    return switch (random.nextInt(10)) {
      case 0 -> 0;
      case 1, 2 -> random.nextInt(300);
      case 3 -> random.nextLong(1L << random.nextInt(20, 42));
      case 4, 5 -> block();
      default -> random.nextInt(20 * BLOCK_BYTES);
    };
  }

  private long block() {
    return (long) BLOCK_BYTES * random.nextInt(random.nextBoolean() ? 3 : 20);
  }

  private int length() {
    return random.nextInt(List.of(200, 400, 9_000, 9_000, 90_000).get(random.nextInt(5)));
  }

  private Instant time() {
    return Instant.ofEpochSecond(0, random.nextLong() / 2);
  }
}
