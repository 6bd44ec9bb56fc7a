package cairn.identity;

import cairn.api.identity.Logins;
import cairn.api.identity.User;
import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Checks logins, and slows and reports those that fail. */
@Component
public final class LoginChecker implements Logins {
  private static final int MAX_REPORTS_WAITING = 16;

  private final Accounts accounts;
  private final Scheduler scheduler;
  private final Events events;
  private final Throttle throttle;
  private final Semaphore reports = new Semaphore(MAX_REPORTS_WAITING);

  /** Checked in the place of a user who does not exist, which then takes as long. */
  private final PasswordHash decoy = PasswordHash.unknown();

  @Activate
  public LoginChecker(
      @Reference Accounts accounts, @Reference Scheduler scheduler, @Reference Events events) {
    this.accounts = accounts;
    this.scheduler = scheduler;
    this.events = events;
    throttle = new Throttle(scheduler::nanoTime);
  }

  @Override
  public CompletableFuture<Optional<NtlmLogin>> checkNtlm(
      InetAddress client, String user, String domain, byte[] challenge, byte[] response) {
    Optional<Accounts.Secured> account = accounts.find(user);
    Optional<NtlmLogin> login =
        account
            .map(Accounts.Secured::password)
            .orElse(decoy)
            .check(user, domain, challenge, response)
            .flatMap(key -> account.map(found -> new NtlmLogin(found.user(), key)));
    return answer(client, user, account, login);
  }

  @Override
  public CompletableFuture<Optional<User>> checkPassword(
      InetAddress client, String user, String password) {
    Optional<Accounts.Secured> account = accounts.find(user);
    boolean right = account.map(Accounts.Secured::password).orElse(decoy).matches(password);
    return answer(client, user, account, account.filter(_ -> right).map(Accounts.Secured::user));
  }

  private <T> CompletableFuture<Optional<T>> answer(
      InetAddress client, String user, Optional<Accounts.Secured> account, Optional<T> login) {
    Duration wait = throttle.attempt(client, user, login.isPresent()).orElse(null);
    if (wait == null) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    if (login.isEmpty()) {
      report(client, account.map(found -> found.user().name()).orElse("an unknown user"));
    }
    if (wait.isZero()) {
      return CompletableFuture.completedFuture(login);
    }
    var answer = new CompletableFuture<Optional<T>>();
    scheduler.schedule(wait, () -> answer.complete(login));
    return answer;
  }

  /** An unknown name is not repeated: it may be a password in the wrong field. */
  private void report(InetAddress client, String who) {
    if (reports.tryAcquire()) {
      String message =
          "A login as %s from %s was refused; check the name and the password, and that an SMB client uses NTLMv2."
              .formatted(who, client.getHostAddress());
      scheduler.execute(
          () -> {
            events.report(Events.Severity.WARNING, "identity.login.refused", message);
            reports.release();
          });
    }
  }
}
