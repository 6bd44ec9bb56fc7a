package cairn.nfs.mount;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.VolumePath;
import cairn.api.storage.VolumeInfo;
import cairn.nfs.export.Export;
import cairn.nfs.export.Exports;
import cairn.nfs.export.Rules;
import cairn.nfs.export.SealedExport;
import cairn.nfs.rpc.Identity;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.XdrWriter;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * MNT (RFC 1813 section 5.2.1). The path may lead to an export or to a directory below one; the
 * deepest export on the way that admits the client issues the handle. Below an export the walk has
 * the client's rights. Outside any, every failure looks the same, so names there stay secret.
 */
final class Mnt {
  private static final int OK = 0;
  private static final int NOENT = 2;
  private static final int IO = 5;
  private static final int ACCES = 13;
  private static final int NOTDIR = 20;
  private static final int NAMETOOLONG = 63;

  private final RpcCall call;
  private final Exports exports;
  private final VolumePath path;
  private final Runnable mounted;
  private @Nullable SealedExport issuer;
  private Caller caller = Caller.SYSTEM;
  private boolean barred;

  private Mnt(RpcCall call, Exports exports, VolumePath path, Runnable mounted) {
    this.call = call;
    this.exports = exports;
    this.path = path;
    this.mounted = mounted;
  }

  static void serve(RpcCall call, @Nullable Exports exports, MountList mounts) {
    byte[] bytes = call.arguments().readOpaque(Export.MAX_PATH_BYTES);
    if (exports == null) {
      refuse(call, IO);
      return;
    }
    VolumePath path;
    try {
      path = VolumePath.parse(bytes);
    } catch (IllegalArgumentException malformed) {
      refuse(call, ACCES);
      return;
    }
    Optional<VolumeInfo> volume = exports.volumes().find(path.volume());
    if (volume.isEmpty()) {
      refuse(call, exports.volumes().allKnown() ? ACCES : IO);
      return;
    }
    String text = new String(bytes, StandardCharsets.UTF_8);
    new Mnt(call, exports, path, () -> mounts.add(call.client(), text))
        .enter(volume.get().root(), 0);
  }

  private void enter(Handle directory, int depth) {
    exports.at(directory).ifPresent(this::consider);
    if (depth == path.names().size()) {
      finish(directory);
    } else {
      descend(new FileRequest.Lookup(directory, path.names().get(depth), false), depth);
    }
  }

  private void consider(SealedExport export) {
    Optional<Rules.Admission> admission =
        export.export().rules().admit(call.client(), call.identity().user());
    if (admission.isPresent()) {
      issuer = export;
      caller = Caller.of(admission.get().credentials());
      barred = false;
    }
  }

  private void descend(FileRequest.Lookup lookup, int depth) {
    CompletableFuture<Reply.Found> step = exports.files().submit(caller, lookup);
    call.await(
        step,
        found -> {
          if (found.file().type() == FileType.DIRECTORY) {
            enter(found.file().handle(), depth + 1);
          } else {
            refuseWalk(FileError.NOT_DIRECTORY);
          }
        },
        failure -> {
          if (!(failure instanceof FileException refused)) {
            call.fail(failure);
          } else if (refused.error() == FileError.ACCESS_DENIED && !barred) {
            // A deeper export may still admit the client.
            barred = true;
            caller = Caller.SYSTEM;
            descend(lookup, depth);
          } else {
            refuseWalk(refused.error());
          }
        });
  }

  private void finish(Handle directory) {
    if (issuer == null || barred) {
      refuse(call, ACCES);
      return;
    }
    mounted.run();
    XdrWriter out = call.startResult().writeInt(OK).writeOpaque(issuer.handleOf(directory));
    call.send(out.writeInt(1).writeInt(Identity.AUTH_SYS));
  }

  private void refuseWalk(FileError error) {
    boolean inside = issuer != null && !barred;
    refuse(
        call,
        switch (error) {
          case TRY_AGAIN, IO -> IO;
          case NOT_FOUND, STALE -> inside ? NOENT : ACCES;
          case NOT_DIRECTORY -> inside ? NOTDIR : ACCES;
          case NAME_TOO_LONG -> inside ? NAMETOOLONG : ACCES;
          default -> ACCES;
        });
  }

  private static void refuse(RpcCall call, int status) {
    call.send(call.startResult().writeInt(status));
  }
}
