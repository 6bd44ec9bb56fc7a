package cairn.appliance.kernel;

import static cairn.appliance.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Linux kernel as the client of every protocol that it speaks. */
@Tag("long")
class KernelClientsIT {
  private static final String IQN = "iqn.2026-01.org.example:guest";

  private static Guest guest;
  private static Filer filer;

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    guest = new Guest(folder);
    filer = new Filer(folder).launchedBy(guest::beside).start();
    filer.cmd("exportfs -p rw=%s,root=%1$s /vol/vol0".formatted(Guest.ADDRESS));
    filer.cmd("options nfs.grace_seconds 10");
    String pack =
        """
        mkdir "$1/tree" && cp -r ../bundles/{api,fs,nfs}/src/main/java ../docs "$1/tree" && cd "$1/tree" &&
        tar -cf ../tree.tar . && find . -type f -print0 | sort -z | xargs -0 md5sum >../tree.md5 &&
        git init -q && git add . && git -c user.name=test -c user.email= commit -qm tree &&
        git bundle create -q ../tree.bundle HEAD --branches
        """;
    Outcome.of(List.of("bash", "-c", pack, "-", guest.work.toString())).succeeded();
    guest.run("mkdir /mnt/a /mnt/b /run/rpcbind; rpcbind; rpc.statd");
  }

  @AfterEach
  void unmount() throws Exception {
    guest.run("for folder in /mnt/[ab]; do ! mountpoint -q $folder || umount -R $folder; done");
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (Guest _ = guest;
        Filer stopping = filer) {
      stopping.halt();
      stopping.check().succeeded();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"3", "4.1", "4.2"})
  void programsWorkOverNfs(String version) throws Exception {
    mountNfs(version);
    work("nfs" + version);
  }

  /** SQLite makes its shared ranges exclusive, which SMB's locks cannot do; hence nobrl. */
  @Test
  void programsWorkOverSmb() throws Exception {
    String password = Files.readString(filer.home().resolve("admin-password")).strip();
    guest.run(
        "mount -i -t cifs -o ip=%s,vers=3.1.1,nobrl,username=admin,password=%s //%1$s/vol0 /mnt/a"
            .formatted(Guest.FILER, password));
    work("smb");
  }

  @Test
  void programsWorkOnExt4OnALun() throws Exception {
    filer.cmd("lun create -s 1g /vol/vol0/lun");
    filer.cmd("igroup create guest " + IQN);
    filer.cmd("lun map /vol/vol0/lun guest 0");
    guest.run(
        """
        LD_LIBRARY_PATH=/srv/usr/lib/x86_64-linux-gnu:/srv/lib/x86_64-linux-gnu iscsistart -i %s -t %s -g 1 -a %s
        until [[ -e /dev/sda ]]; do sleep 0.2; done
        mkfs.ext4 -q /dev/sda
        mount -o discard /dev/sda /mnt/a
        """
            .formatted(IQN, filer.cmd("iscsi nodename").strip(), Guest.FILER));
    work("ext4");
    guest.run(
        "umount /mnt/a; forget_caches; e2fsck -fn /dev/sda; echo 1 >/sys/block/sda/device/delete");
  }

  @ParameterizedTest
  @ValueSource(strings = {"3", "4.1", "4.2"})
  void aKilledFilerCostsAPauseAndNoError(String version) throws Exception {
    mountNfs(version);
    Path turns = Files.writeString(guest.work.resolve("turns"), "");
    Path enough = guest.work.resolve("enough");
    Files.deleteIfExists(enough);
    guest.run("mkdir /mnt/a/killed" + version);
    guest.start(
        """
        cd /mnt/a/killed%s
        exec 9>held; flock 9
        churn & churner=$!
        unpack_and_compare; clone_and_fsck; load_sqlite
        wait $churner
        echo still mine >&9; sync held
        """
            .formatted(version));
    for (int kills = 0; kills < 5 && guest.isBusy(); kills++) {
      awaitTurns(turns, Files.size(turns) + 60);
      filer.kill();
      filer.start();
    }
    awaitTurns(turns, Files.size(turns) + 60);
    String held = "/vol/vol0/killed" + version + "/held";
    eventually(
        () -> assertThat(!guest.isBusy() || filer.cmd("lock status").contains(held)).isTrue());
    Files.createFile(enough);

    guest.finish();
    assertThat(guest.run("dmesg"))
        .doesNotContainIgnoringCase("lost")
        .doesNotContain("failed to reclaim");
  }

  @Test
  void aPlainMountGetsTheNewestVersionAndItsSpaceOperations() throws Exception {
    filer.cmd("vol create space aggr0 4g");
    filer.cmd("exportfs -p rw=%s,root=%1$s /vol/space".formatted(Guest.ADDRESS));
    assertThat(
            guest.run(
                "mount -t nfs %s:/vol/space /mnt/a; grep /mnt/a /proc/mounts"
                    .formatted(Guest.FILER)))
        .contains("vers=4.2");
    guest.run(
        """
        cd /mnt/a
        head -c 64M /dev/urandom >original
        cp --reflink=always original clone
        python3 -c 'import os; f = os.open("original", 0); g = os.open("part", os.O_CREAT | os.O_WRONLY)
        assert os.copy_file_range(f, g, 5 << 20, 8192, 0) == 5 << 20'
        forget_caches
        cmp original clone
        cmp -n 5M -i 8192:0 original part
        """);
    filer.cmd("sync");
    assertThat(
            filer
                .json("df space")
                .getAsJsonArray()
                .get(0)
                .getAsJsonObject()
                .get("used_bytes")
                .getAsLong())
        .isBetween(64L << 20, 67L << 20);

    assertThat(
            guest
                .run(
                    """
                cd /mnt/a
                fallocate -p -o 1M -l 2M clone
                fallocate -l 40M reserved
                stat -c %s reserved
                forget_caches
                cmp -n 2M -i 1M:0 clone /dev/zero
                cmp -i 3M original clone
                python3 -c 'import os; f = os.open("clone", 0)
                print(os.lseek(f, 0, os.SEEK_HOLE) >> 20, os.lseek(f, 1 << 20, os.SEEK_DATA) >> 20)'
                ! fallocate -l 1T impossible
                """)
                .lines())
        .containsExactly("41943040", "1 3", "fallocate: fallocate failed: No space left on device");
  }

  @Test
  void theRootShowsOnlyTheWaysToWhatIsExportedToTheClient() throws Exception {
    for (String volume : List.of("partly", "others")) {
      filer.cmd("vol create " + volume + " aggr0 1g");
      filer.cmd("exportfs -p rw=%s,root=%1$s /vol/%s".formatted(Guest.ADDRESS, volume));
    }
    guest.run(
        "mount -t nfs %s:/vol/partly /mnt/a; cd /mnt/a; mkdir -p way/in way/out private; echo old >way/in/f; cd; umount /mnt/a"
            .formatted(Guest.FILER));
    filer.cmd("snap create partly before");
    filer.cmd("exportfs -z /vol/partly");
    filer.cmd("exportfs -p ro=* /vol/partly/way/in");
    filer.cmd("exportfs -p rw=10.9.0.99 /vol/others");

    assertThat(guest.run("mount -t nfs %s:/ /mnt/a; ls /mnt/a/vol".formatted(Guest.FILER)))
        .contains("partly", "vol0")
        .doesNotContain("others");
    assertThat(
            guest
                .run(
                    "cd /mnt/a/vol/partly; ls; ls way; cat way/in/f way/in/.snapshot/before/f; ! ls private; ! touch way/in/g way/g")
                .lines())
        .containsExactly(
            "way",
            "in",
            "old",
            "old",
            "ls: cannot access 'private': No such file or directory",
            "touch: cannot touch 'way/in/g': Read-only file system",
            "touch: cannot touch 'way/g': Read-only file system");
  }

  @Test
  void anAclBindsAndComesBack() throws Exception {
    mountNfs("4.2");
    String shown =
        guest.run(
            """
            as() { setpriv --reuid "$1" --regid "$1" --clear-groups "${@:2}"; }
            mkdir /mnt/a/acl; cd /mnt/a/acl
            nfs4_setfacl -s A:fd:OWNER@:rwaxtTcCo,D:fd:1001:r,A:fdg:1002:rwax,A:fd:EVERYONE@:rxtc .
            echo first >f
            as 1002 sh -c 'echo second >>f'
            as 1003 cat f
            if as 1001 cat f || as 1003 sh -c 'echo third >>f'; then false; fi
            nfs4_getfacl f
            """);
    assertThat(shown)
        .contains("first\nsecond\n", "D::1001:r", "A:g:1002:rwax", "A::EVERYONE@:rxtc");
  }

  @Test
  void theLocksOfBothVersionsExcludeEachOther() throws Exception {
    mountNfs("4.1");
    guest.run(
        """
        mount -t nfs -o vers=3 %s:/vol/vol0 /mnt/b
        for order in 'a b' 'b a'; do
          read -r one other <<<"$order"
          exec 9>/mnt/$one/contested; flock 9
          if flock -n /mnt/$other/contested true; then false; fi
          flock -w 120 /mnt/$other/contested true 9>&- & waiter=$!
          sleep 1; flock -u 9; wait $waiter
        done
        """
            .formatted(Guest.FILER));
  }

  private static void mountNfs(String version) throws Exception {
    guest.run("mount -t nfs -o vers=%s %s:/vol/vol0 /mnt/a".formatted(version, Guest.FILER));
  }

  private static void work(String name) throws Exception {
    assertThat(
            guest.run(
                "mkdir /mnt/a/%s; cd /mnt/a/%1$s; unpack_and_compare; clone_and_fsck; load_sqlite; run_dbench"
                    .formatted(name)))
        .contains("Throughput");
  }

  private static void awaitTurns(Path turns, long count) throws Exception {
    eventually(() -> assertThat(!guest.isBusy() || Files.size(turns) >= count).isTrue());
  }
}
