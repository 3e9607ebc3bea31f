namespace Tierline.Studies;

/// <summary>One expansion of a plan.</summary>
/// <param name="Line">A candidate line.</param>
/// <param name="Year">The year from which the capacity counts.</param>
/// <param name="AddedMw">One of the candidate's sizes.</param>
public sealed record Investment(string Line, int Year, double AddedMw);
