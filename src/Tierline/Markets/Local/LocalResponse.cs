namespace Tierline.Markets.Local;

/// <summary>What one feeder chooses at a price: a point on the curve that it bids when it clears first.</summary>
/// <param name="ImportMw">Within its import and export limit.</param>
/// <param name="Value">
/// Its welfare per hour at revised bids, with fixed demand at the value of lost load, less its reactive payments. What
/// the import costs is not counted.
/// </param>
/// <param name="Physics">How its dispatch was found.</param>
internal readonly record struct LocalResponse(double ImportMw, double Value, DispatchPhysics Physics);
