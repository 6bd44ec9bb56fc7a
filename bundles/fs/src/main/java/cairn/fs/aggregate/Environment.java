package cairn.fs.aggregate;

import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import java.util.random.RandomGenerator;

/** All that the file system takes from outside besides devices, so that a seed can replay it. */
public record Environment(
    Scheduler scheduler, Events events, RandomGenerator random, Tuning tuning, Waiter waiter) {}
