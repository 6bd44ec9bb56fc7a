package cairn.smb;

import cairn.api.node.Option;
import cairn.api.node.Options;
import org.osgi.service.component.annotations.Component;

/** The option {@code cifs.signing}. */
@Component
public final class SigningOption implements Option {
  private static final String NAME = "cifs.signing";
  private static final String OPTIONAL = "optional";
  private static final String REQUIRED = "required";

  static boolean isRequired(Options options) {
    return options.get(NAME).filter(REQUIRED::equals).isPresent();
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String description() {
    return "Whether SMB clients must sign: optional or required. It holds for new connections.";
  }

  @Override
  public String defaultValue() {
    return OPTIONAL;
  }

  @Override
  public void check(String value) {
    if (!value.equals(OPTIONAL) && !value.equals(REQUIRED)) {
      throw new IllegalArgumentException(NAME + " is optional or required");
    }
  }
}
