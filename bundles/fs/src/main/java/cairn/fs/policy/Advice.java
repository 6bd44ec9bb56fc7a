package cairn.fs.policy;

/** What one aggregate has to do with policies. */
public record Advice(Policies policies, ReadHistory reads, Outcomes outcomes) {
  public Advice(Policies policies) {
    this(policies, new ReadHistory(), new Outcomes());
  }
}
