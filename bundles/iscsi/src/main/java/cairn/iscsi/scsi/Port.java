package cairn.iscsi.scsi;

/** What SCSI must say about the transport through which it is reached. */
public interface Port {
  /** The target port's name. */
  String name();

  /** The PROTOCOL IDENTIFIER of SPC-4. */
  int protocolIdentifier();

  /** The transport's standard, as an INQUIRY version descriptor. */
  int versionDescriptor();

  /** The TransportID of an initiator port. */
  byte[] transportId(String initiatorPort);
}
