package cairn.testkit.model;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One request, and what the model expects of it. It is put together when it is drawn, from the
 * model as it is then; its claims keep what it saw true until it is answered.
 *
 * @param <R> the reply
 */
final class Operation<R> {
  /** Stands for every refusal of an administrative action, which has only a message. */
  static final FileError REFUSED = FileError.INVALID;

  final List<Claim> claims = new ArrayList<>();
  final List<Consumer<R>> checks = new ArrayList<>();
  final List<Function<R, Attributes>> reports = new ArrayList<>();

  /** Every reason to refuse it. The filer may give any one of them. */
  final Set<FileError> reasons = EnumSet.noneOf(FileError.class);

  /** Refusals that the contract leaves to the filer. */
  final Set<FileError> tolerated = EnumSet.noneOf(FileError.class);

  /** Actions to send as soon as this one has returned. */
  final List<Operation<?>> sequel = new ArrayList<>();

  /** What it does to a model, given the reply if there was one; null if it changes nothing. */
  @Nullable BiConsumer<Model, @Nullable R> effect;

  /** What its success says about the durability of earlier changes. */
  Consumer<History> promise = history -> {};

  /** The file of an unstable write. */
  @Nullable Node unstableOn;

  /** The data for which it needs room; negative if lack of room must never refuse it. */
  long needsBytes = -1;

  /** Whether its reasons are all that a quota can have against it. */
  boolean knowsQuota;

  /** Whether its space is reserved, so that neither a full disk nor a quota may refuse it. */
  boolean hasSpace;

  /** For one of several steps: replies that stand for each way in which it can be cut short. */
  List<R> possibleReplies = List.of();

  long volumeId;
  private final Supplier<String> description;

  private final BiFunction<Filer, Caller, CompletableFuture<R>> start;
  private Caller caller = Caller.SYSTEM;
  private boolean isRequest;
  private Consumer<LayoutWatch> notice = _ -> {};

  private Operation(
      Supplier<String> description, BiFunction<Filer, Caller, CompletableFuture<R>> start) {
    this.description = description;
    this.start = start;
  }

  /** A client's request. */
  static <R> Operation<R> request(Credentials who, FileRequest<R> request) {
    Operation<R> operation =
        new Operation<>(
            () -> "uid " + who.uid() + " " + Descriptions.of(request),
            (filer, caller) -> filer.files().submit(caller, request));
    operation.isRequest = true;
    operation.by(Caller.of(who)).tells(watch -> watch.sent(request, operation.changedFiles()));
    operation.volumeId = request.handle().volumeId();
    return operation.claims(Claim.volume(operation.volumeId, false));
  }

  /** An administrator's action, which blocks while the filer works. */
  static <R> Operation<R> action(String description, Function<Filer, R> action) {
    return new Operation<>(
        () -> description,
        (filer, _) -> {
          try {
            return CompletableFuture.completedFuture(action.apply(filer));
          } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
          }
        });
  }

  /** An action with no result. */
  static Operation<Boolean> command(String description, Consumer<Filer> command) {
    return action(
        description,
        filer -> {
          command.accept(filer);
          return true;
        });
  }

  /** Names the volume whose space and quotas an action needs. */
  Operation<R> in(long id) {
    volumeId = id;
    return this;
  }

  Operation<R> by(Caller other) {
    caller = other;
    return this;
  }

  /** Says what it may do to the layout of files. */
  Operation<R> tells(Consumer<LayoutWatch> what) {
    notice = notice.andThen(what);
    return this;
  }

  Operation<R> ifInterrupted(List<R> replies) {
    possibleReplies = replies;
    return this;
  }

  Operation<R> claims(Claim... more) {
    claims.addAll(List.of(more));
    return this;
  }

  Operation<R> refusedIf(boolean condition, FileError... errors) {
    if (condition) {
      reasons.addAll(List.of(errors));
    }
    return this;
  }

  Operation<R> mayBeRefusedIf(boolean condition, FileError... errors) {
    if (condition) {
      tolerated.addAll(List.of(errors));
    }
    return this;
  }

  Operation<R> followedBy(Operation<?>... actions) {
    sequel.addAll(List.of(actions));
    return this;
  }

  Operation<R> needs(long dataBytes) {
    needsBytes = dataBytes;
    return this;
  }

  Operation<R> changes(Consumer<Model> change) {
    return changesByReply((model, _) -> change.accept(model));
  }

  Operation<R> changesByReply(BiConsumer<Model, @Nullable R> change) {
    effect = change;
    return this;
  }

  Operation<R> unstable(Node file) {
    unstableOn = file;
    return this;
  }

  Operation<R> promises(Consumer<History> what) {
    promise = what;
    return this;
  }

  /** Adds a check of the reply. It runs before the model changes. */
  Operation<R> expects(Consumer<R> check) {
    checks.add(check);
    return this;
  }

  /** Names attributes in the reply that must be those of the model after the change. */
  Operation<R> reports(Function<R, Attributes> attributes) {
    reports.add(attributes);
    return this;
  }

  /** Any client's request that would change a guarded file is refused, whatever it is. */
  void meetGuards(Model model) {
    refusedIf(
        isRequest
            && !caller.equals(Caller.GUARDIAN)
            && changedFiles().stream().map(model::node).anyMatch(model::isGuarded),
        FileError.ACCESS_DENIED);
  }

  CompletableFuture<R> start(Filer filer, LayoutWatch watch) {
    if (reasons.isEmpty()) {
      notice.accept(watch);
    }
    return start.apply(filer, caller);
  }

  private List<Handle> changedFiles() {
    return claims.stream()
        .filter(claim -> effect != null && claim.changes() && claim.subject() instanceof Handle)
        .map(claim -> (Handle) claim.subject())
        .toList();
  }

  boolean conflicts(Operation<?> other) {
    for (Claim claim : claims) {
      for (Claim theirs : other.claims) {
        if (claim.conflicts(theirs)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Changes the model, and holds the attributes in the reply to it. */
  void apply(Model model, @Nullable R reply) {
    if (effect != null) {
      effect.accept(model, reply);
    }
    if (reply == null) {
      return;
    }
    for (Function<R, Attributes> report : reports) {
      Attributes attributes = report.apply(reply);
      Node node = model.nodes.get(attributes.handle());
      if (node == null) {
        throw new Mismatch("the reply describes a file that should not exist: " + attributes);
      }
      if (!mayChangeMeanwhile(node)) {
        String difference = node.difference(Node.of(attributes));
        if (difference != null) {
          throw new Mismatch("in the reply, " + node + "'s " + difference);
        }
        node.learn(attributes);
      }
    }
  }

  private boolean mayChangeMeanwhile(Node node) {
    List<Claim> held =
        claims.stream().filter(claim -> claim.subject().equals(node.handle)).toList();
    return !held.isEmpty() && held.stream().noneMatch(Claim::isWhole);
  }

  @Override
  public String toString() {
    return description.get();
  }
}
