package cairn.testkit.model;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.MISMATCH;
import static cairn.api.fs.FileError.NOT_OWNER;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileRequest;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import java.time.Instant;
import java.util.function.Consumer;

/** The requests that change a file's mode, owner, times and DOS attributes. */
final class AttributeOperations {
  private AttributeOperations() {}

  static void addTo(Workload workload) {
    workload.add(3, AttributeOperations::mode);
    workload.add(2, AttributeOperations::owner);
    workload.add(2, AttributeOperations::times);
    if (workload.profile.windows()) {
      workload.add(2, AttributeOperations::dosAttributes);
    }
  }

  /** Sometimes under a guard: the file's change time, or another. */
  private static Operation<?> set(
      Picker pick, Credentials who, Node node, NewAttributes values, Consumer<Node> effect) {
    boolean wrongGuard = pick.wrong();
    Instant guard = wrongGuard ? Instant.EPOCH : pick.dice.percent(30) ? node.changed : null;
    return Operation.request(who, new FileRequest.SetAttributes(node.handle, values, guard))
        .claims(Claim.whole(node, true))
        .refusedIf(wrongGuard, MISMATCH)
        .needs(0)
        .changes(
            model -> {
              model.own(node).attributesChanged();
              effect.accept(model.own(node));
            })
        .reports(Reply.Change::after);
  }

  private static Operation<?> mode(Picker pick) {
    Node node = pick.any();
    Credentials who = pick.caller();
    int mode = pick.mode();
    boolean keepsGroup = Permissions.isRoot(who) || Permissions.inGroup(who, node.gid);
    int given = keepsGroup ? mode : mode & ~Permissions.SET_GID;
    boolean same = ((node.mode ^ given) & 0777) == 0;
    Acl left = same || node.acl == null ? node.acl : AccessLists.under(given, node.acl, node);
    Consumer<Node> effect =
        own -> {
          own.protect(left);
          own.mode = given;
        };
    return set(pick, who, node, NewAttributes.NONE.withMode(mode), effect)
        .refusedIf(!Permissions.ownsOrHas(who, node, AccessMask.WRITE_ACL), NOT_OWNER);
  }

  private static Operation<?> owner(Picker pick) {
    Node node = pick.any();
    Credentials who = pick.caller();
    int uid = pick.dice.percent(50) ? node.uid : pick.dice.among(Picker.USERS).uid();
    int gid =
        pick.dice.among(Picker.USERS.stream().filter(u -> u.gid() != node.gid).toList()).gid();
    boolean allowed =
        Permissions.ownsOrHas(who, node, AccessMask.WRITE_OWNER)
            && (uid == node.uid || uid == who.uid())
            && Permissions.inGroup(who, gid);
    Consumer<Node> effect =
        own -> {
          own.uid = uid;
          own.gid = gid;
          own.mode = own.isDirectory() ? own.mode : Permissions.withoutPrivileges(own.mode);
          own.protect(own.acl);
        };
    return set(pick, who, node, NewAttributes.NONE.withOwner(uid, gid), effect)
        .refusedIf(!Permissions.isRoot(who) && !allowed, NOT_OWNER);
  }

  private static Operation<?> times(Picker pick) {
    Node node = pick.any();
    Credentials who = pick.caller();
    boolean now = pick.dice.percent(30);
    Instant accessed = now ? NewAttributes.NOW : anyTime(pick.dice);
    Instant modified = now ? NewAttributes.NOW : anyTime(pick.dice);
    Consumer<Node> effect =
        own -> {
          own.accessed = now ? null : accessed;
          own.modified = now ? null : modified;
        };
    return set(pick, who, node, NewAttributes.NONE.withTimes(accessed, modified), effect)
        .refusedIf(now && !mayTouch(who, node), ACCESS_DENIED)
        .refusedIf(
            !now && !Permissions.ownsOrHas(who, node, AccessMask.WRITE_ATTRIBUTES), NOT_OWNER);
  }

  private static Operation<?> dosAttributes(Picker pick) {
    Node node = pick.any();
    Credentials who = pick.caller();
    int bits = pick.dice.between(0, 0x27) & 0x27;
    return set(
            pick,
            who,
            node,
            NewAttributes.NONE.withDosAttributes(bits),
            own -> own.dosAttributes = bits)
        .refusedIf(!mayTouch(who, node), ACCESS_DENIED);
  }

  private static boolean mayTouch(Credentials who, Node node) {
    return Permissions.mayWrite(who, node)
        || Permissions.ownsOrHas(who, node, AccessMask.WRITE_ATTRIBUTES);
  }

  private static Instant anyTime(Dice dice) {
    return Instant.ofEpochSecond(dice.upTo(0xffff_ffffL), dice.upTo(999_999_999));
  }
}
