package cairn.testkit.check;

import static cairn.testkit.check.CheckerTest.SAMPLE;
import static cairn.testkit.check.CheckerTest.finds;
import static cairn.testkit.check.CheckerTest.flipInode;
import static cairn.testkit.check.CheckerTest.set;

import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** What the checker finds in ACLs and named streams. */
class AttachmentCheckTest {
  private static final String SMALL = "/vol/vol0/dir/small";

  @TestFactory
  Stream<DynamicTest> acls() {
    return Stream.of(
        finds(SMALL + ", the ACL *: is leaked", f -> set(f, SAMPLE.small, Field.ACL, 0)),
        finds(SMALL + " *: inode 999 is not its ACL", f -> set(f, SAMPLE.small, Field.ACL, 999)),
        finds(
            "/vol/vol0/dir/big *: inode * is not its ACL",
            f -> set(f, SAMPLE.big, Field.ACL, acl(f, SAMPLE.small))),
        finds(
            SMALL + ", the ACL *: is free in the inode map",
            f -> flipInode(f, acl(f, SAMPLE.small))),
        finds(
            SMALL + ", the ACL *: is malformed",
            f -> set(f, acl(f, SAMPLE.small), Field.SIZE_BYTES, 15)),
        finds(
            "/vol/vol0/crowd, the ACL *: is malformed",
            f -> f.fileBlock(acl(f, SAMPLE.crowd), 0)[2] = 9),
        finds(
            "/vol/vol0/crowd, the ACL *: is beyond the limits",
            f -> set(f, acl(f, SAMPLE.crowd), Field.SIZE_BYTES, 2 + 1025 * 12)),
        finds(
            "/vol/vol0/crowd, the ACL *: is longer than any ACL",
            f -> set(f, acl(f, SAMPLE.crowd), Field.SIZE_BYTES, 1 << 30)));
  }

  @TestFactory
  Stream<DynamicTest> streams() {
    return Stream.of(
        finds(SMALL + ": (inode *): is leaked", f -> set(f, SAMPLE.small, Field.STREAMS, 0)),
        finds(
            SMALL + " *: inode * is not its directory of streams",
            f -> set(f, SAMPLE.small, Field.STREAMS, SAMPLE.inner)),
        finds(
            "/vol/vol0/dir/big *: inode * is not its directory of streams",
            f -> set(f, SAMPLE.big, Field.STREAMS, SAMPLE.streams)),
        finds(
            SMALL + ":fork *: has another UID than its file",
            f -> f.changeInode(SAMPLE.stream, inode -> inode.set(Small.UID, 5))),
        finds(
            SMALL + ":fork *: has an ACL, streams or flags",
            f -> f.changeInode(SAMPLE.stream, inode -> inode.setFlag(Inode.RESERVED_FLAG, true))),
        finds(
            SMALL + ":fork *: is a stream, but no regular file with one name",
            f -> f.changeInode(SAMPLE.stream, inode -> inode.set(Small.LINKS, 2))),
        finds(
            SMALL + ": *, entry fork: mixes named streams with other files",
            f -> f.changeInode(SAMPLE.stream, inode -> inode.setFlag(Inode.STREAM_FLAG, false))),
        finds(
            "/vol/vol0/dir *, entry big: mixes named streams with other files",
            f -> f.changeInode(SAMPLE.big, inode -> inode.setFlag(Inode.STREAM_FLAG, true))));
  }

  private static long acl(Forgery forgery, long file) {
    return forgery.inode(file).get(Field.ACL);
  }
}
