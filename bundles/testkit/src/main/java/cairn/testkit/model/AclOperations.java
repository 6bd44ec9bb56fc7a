package cairn.testkit.model;

import static cairn.api.fs.FileError.ACCESS_DENIED;
import static cairn.api.fs.FileError.INVALID;
import static cairn.api.fs.FileError.NOT_OWNER;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileRequest;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Principal;
import cairn.api.fs.Principal.Kind;
import cairn.api.fs.Reply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The requests that set and read ACLs. What an ACL allows, every other request finds out. */
final class AclOperations {
  /** The rights that come from a file's own ACL alone. */
  private static final List<Integer> OWN_RIGHTS =
      List.of(
          AccessMask.READ_DATA,
          AccessMask.WRITE_DATA,
          AccessMask.APPEND_DATA,
          AccessMask.EXECUTE,
          AccessMask.DELETE_CHILD,
          AccessMask.WRITE_ATTRIBUTES,
          AccessMask.WRITE_OWNER);

  private static final Acl.Entry LONGEST =
      new Acl.Entry(
          Acl.Type.ALLOW, 0, 1, Principal.foreign("S".repeat(Principal.MAX_SID_CHARACTERS)));

  private AclOperations() {}

  static void addTo(Workload workload) {
    workload.add(6, AclOperations::set);
    workload.add(2, AclOperations::get);
    workload.add(1, AclOperations::rights);
  }

  /** Mostly one that fits in its inode, and now and then one of many blocks. */
  static Acl any(Dice dice) {
    if (dice.percent(3)) {
      return new Acl(Acl.NULL, List.of());
    }
    List<Acl.Entry> entries = new ArrayList<>();
    for (int count = dice.between(0, 6); count > 0; count--) {
      Acl.Type type = dice.percent(65) ? Acl.Type.ALLOW : dice.among(List.of(Acl.Type.values()));
      int flags = dice.percent(30) ? 0 : dice.among(3, dice.between(0, 15));
      int mask = AccessMask.ALL & (dice.percent(40) ? -1 : (int) dice.anyLong());
      entries.add(new Acl.Entry(type, flags, mask, principal(dice)));
    }
    int padding = dice.percent(15) ? dice.skewed(Acl.MAX_ENTRIES - entries.size()) : 0;
    entries.addAll(Collections.nCopies(padding, LONGEST));
    return new Acl(dice.among(0, Acl.AUTO_INHERITED, Acl.PROTECTED), entries);
  }

  private static Principal principal(Dice dice) {
    Kind kind = dice.percent(30) ? Kind.EVERYONE : dice.among(List.of(Kind.values()));
    return switch (kind) {
      case USER -> Principal.user(dice.among(Picker.USERS).uid());
      case GROUP -> Principal.group(dice.among(Picker.USERS).gid());
      case FOREIGN -> Principal.foreign("S-1-5-21-" + dice.skewed(1 << 30));
      default -> Principal.of(kind);
    };
  }

  private static Operation<?> set(Picker pick) {
    Node node = pick.dice.percent(40) ? pick.directory() : pick.any();
    if (pick.wrong()) {
      var tooLong = new Acl(0, Collections.nCopies(Acl.MAX_ENTRIES + 1, LONGEST));
      return set(pick.caller(), node, tooLong).refusedIf(true, INVALID);
    }
    return set(pick.caller(), node, pick.dice.percent(15) ? Acl.ABSENT : any(pick.dice));
  }

  static Operation<?> set(Credentials who, Node node, Acl acl) {
    var request = new FileRequest.SetAttributes(node.handle, NewAttributes.NONE.withAcl(acl), null);
    return Operation.request(who, request)
        .claims(Claim.whole(node, true))
        .refusedIf(!Permissions.ownsOrHas(who, node, AccessMask.WRITE_ACL), NOT_OWNER)
        .needs(0)
        .changes(
            model -> {
              model.own(node).attributesChanged();
              model.own(node).protect(acl.equals(Acl.ABSENT) ? null : acl);
            })
        .reports(Reply.Change::after);
  }

  private static Operation<?> get(Picker pick) {
    Node node = pick.dice.percent(80) ? pick.node(other -> other.acl != null) : pick.any();
    return get(pick.caller(), node);
  }

  static Operation<?> get(Credentials who, Node node) {
    return Operation.request(who, new FileRequest.GetAcl(node.handle))
        .claims(Claim.whole(node, false))
        .refusedIf(
            node.acl != null && !Permissions.ownsOrHas(who, node, AccessMask.READ_ACL),
            ACCESS_DENIED)
        .expects(reply -> same("the ACL", node.acl, reply.acl()))
        .reports(Reply.Security::attributes);
  }

  private static Operation<?> rights(Picker pick) {
    Node node = pick.node(other -> other.acl != null);
    if (node.acl == null) {
      return set(pick);
    }
    Credentials who = pick.dice.among(Picker.USERS);
    List<Integer> granted =
        OWN_RIGHTS.stream().filter(right -> AccessLists.grants(who, node, right)).toList();
    return Operation.request(who, new FileRequest.GetRights(node.handle, false))
        .claims(Claim.whole(node, false))
        .expects(
            reply ->
                same(
                    "what the ACL grants",
                    granted,
                    OWN_RIGHTS.stream().filter(right -> (reply.mask() & right) != 0).toList()));
  }
}
