package cairn.api.node;

import java.util.Map;
import org.osgi.annotation.versioning.ConsumerType;

/** Registered by a bundle to feed {@code sysstat}. Counters of one name are added up. */
@ConsumerType
public interface Counters {
  String NFS_OPERATIONS = "nfs_operations";
  String SMB_OPERATIONS = "smb_operations";
  String HTTP_OPERATIONS = "http_operations";
  String ISCSI_OPERATIONS = "iscsi_operations";
  String NET_IN_BYTES = "net_in_bytes";
  String NET_OUT_BYTES = "net_out_bytes";
  String DISK_READS = "disk_reads";
  String DISK_WRITES = "disk_writes";
  String DISK_READ_BYTES = "disk_read_bytes";
  String DISK_WRITE_BYTES = "disk_write_bytes";
  String LOG_WRITE_BYTES = "log_write_bytes";
  String CACHE_HITS = "cache_hits";
  String CACHE_MISSES = "cache_misses";
  String CONSISTENCY_POINTS = "consistency_points";

  /** Each counter's total since the bundle started. */
  Map<String, Long> totals();
}
