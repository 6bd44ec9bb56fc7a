/**
 * A login: NTLMv2 (MS-NLMP), bare or inside SPNEGO (RFC 4178). The password's proof is checked by
 * {@link cairn.api.identity.Logins}. A malformed token is refused as INVALID_PARAMETER, and a wrong
 * one as LOGON_FAILURE.
 */
@NullMarked
package cairn.smb.auth;

import org.jspecify.annotations.NullMarked;
