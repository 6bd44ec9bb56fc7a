package cairn.wip.reallocate;

import cairn.api.layout.FileLayouts;
import cairn.api.node.Events;
import cairn.api.node.Scheduler;
import cairn.api.storage.VolumeSettings;
import cairn.api.storage.Volumes;

/** What reallocation needs of its node. */
public record Surroundings(
    Volumes volumes,
    VolumeSettings settings,
    FileLayouts layouts,
    Scheduler scheduler,
    Events events) {}
