package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Credentials;
import cairn.api.fs.Handle;
import cairn.api.lock.OpenId;
import cairn.api.watch.Interest;
import cairn.api.watch.Interest.Filter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the cache to a model without one, while watches come and go and the tree is reshaped. */
class WatchModelTest {
  private record Name(Handle directory, String name, Handle file) {}

  private record Watch(OpenId open, Interest interest, Set<String> expected) {}

  private final List<Name> directories = new ArrayList<>();
  private final List<Name> files = new ArrayList<>();
  private final List<Watch> watches = new ArrayList<>();
  private SharedBox box;
  private SplittableRandom random;

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void everyWatchHearsExactlyWhatConcernsIt(long seed) throws IOException {
    box = new SharedBox(seed);
    random = new SplittableRandom(seed);
    for (int index = 0; index < 16; index++) {
      Handle parent = anyDirectory();
      String name = "n" + index;
      (index < 8 ? directories : files)
          .add(
              new Name(
                  parent, name, index < 8 ? box.directory(parent, name) : box.file(parent, name)));
    }
    for (int step = 0; step < 1500; step++) {
      switch (random.nextInt(12)) {
        case 0, 1 -> addOrEndWatch();
        case 2 -> move(directories, Filter.DIRECTORY_NAME, "m" + step);
        case 3 -> move(files, Filter.FILE_NAME, "m" + step);
        case 4 -> linkOrUnlink("l" + step);
        case 5 -> watches.stream().skip(random.nextInt(4)).findFirst().ifPresent(this::check);
        default -> write();
      }
    }
    watches.forEach(this::check);
  }

  private void addOrEndWatch() {
    if (watches.size() > random.nextInt(6)) {
      Watch watch = watches.remove(random.nextInt(watches.size()));
      check(watch);
      box.close(watch.open);
      return;
    }
    Set<Filter> filters = EnumSet.of(Filter.FILE_NAME, Filter.DIRECTORY_NAME, Filter.MODIFIED_TIME);
    filters.removeIf(_ -> random.nextBoolean());
    var interest = new Interest(random.nextBoolean(), filters, Credentials.ROOT);
    OpenId open = box.bystander(anyDirectory());
    box.watches.next(open, interest, 1 << 20).cancel(false);
    watches.add(new Watch(open, interest, new HashSet<>()));
  }

  private void write() {
    Handle file = files.get(random.nextInt(files.size())).file;
    box.scheduler.advance(Duration.ofMillis(1));
    box.session.write(file, 0, new byte[1], false);
    files.stream()
        .filter(name -> name.file.equals(file))
        .forEach(name -> expect(name, Filter.MODIFIED_TIME, "MODIFIED"));
  }

  private void move(List<Name> names, Filter filter, String newName) {
    int index = random.nextInt(names.size());
    Name from = names.get(index);
    var to = new Name(anyDirectory(), newName, from.file);
    if (path(from.file, to) == null) {
      box.rename(from.directory, from.name, to.directory, newName);
      boolean inPlace = from.directory.equals(to.directory);
      expect(from, filter, inPlace ? "RENAMED_FROM" : "REMOVED");
      expect(to, filter, inPlace ? "RENAMED_TO" : "ADDED");
      names.set(index, to);
    }
  }

  private void linkOrUnlink(String newName) {
    Name old = files.get(random.nextInt(files.size()));
    if (files.size() > 8 + random.nextInt(4)) {
      box.session.remove(old.directory, old.name);
      files.remove(old);
      expect(old, Filter.FILE_NAME, "REMOVED");
    } else {
      files.add(new Name(anyDirectory(), newName, old.file));
      box.link(files.getLast().directory, newName, old.file);
      expect(files.getLast(), Filter.FILE_NAME, "ADDED");
    }
  }

  private void expect(Name name, Filter filter, String action) {
    for (Watch watch : watches) {
      String path = path(watch.open.file(), name);
      if (path != null
          && watch.interest.filters().contains(filter)
          && (watch.interest.subtree() || !path.contains("/"))) {
        watch.expected.add(action + " " + path);
      }
    }
  }

  private void check(Watch watch) {
    assertThat(Set.copyOf(WatchesTest.drain(box, watch.open))).isEqualTo(watch.expected);
    watch.expected.clear();
  }

  /** The way from a directory down to a name; null if it is not beneath it. */
  private @Nullable String path(Handle top, Name name) {
    if (name.directory.equals(top)) {
      return name.name;
    }
    return directories.stream()
        .filter(above -> above.file.equals(name.directory))
        .findAny()
        .map(above -> path(top, above))
        .map(above -> above + "/" + name.name)
        .orElse(null);
  }

  private Handle anyDirectory() {
    int index = random.nextInt(directories.size() + 1);
    return index == directories.size() ? box.root : directories.get(index).file;
  }
}
