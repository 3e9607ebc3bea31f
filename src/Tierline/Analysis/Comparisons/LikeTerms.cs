namespace Tierline.Analysis.Comparisons;

/// <summary>
/// A difference in discounted welfare between two designs or plans, counted the same way under either market order:
/// local bidders as their local markets cleared them, at revised bids and with losses, less reactive payments and the
/// imbalance penalty. The parties' shares are before the incentive fee. With scenarios, each is a mean.
/// </summary>
/// <param name="Consumers">Of demand at transmission buses.</param>
/// <param name="Generators">Of generators and stores at transmission buses.</param>
/// <param name="Feeders">Of all who bid on feeders, after losses, reactive payments and penalties.</param>
/// <param name="Company">Merchandising surplus less investment.</param>
/// <param name="ImbalanceUnderpayment">
/// What the feeders' net imports beyond their nominations are worth at bus prices, less the penalties paid.
/// </param>
public sealed record LikeTerms(
    double Consumers,
    double Generators,
    double Feeders,
    double Company,
    double ImbalanceUnderpayment
)
{
    /// <summary>All parties together. It takes the penalty to be what imbalance costs.</summary>
    public double Society => Consumers + Generators + Feeders + Company;

    /// <summary>The same with imbalance valued as energy at the bus price, and not at the penalty.</summary>
    public double SocietyAtBusPrices => Society - ImbalanceUnderpayment;

    internal LikeTerms Less(LikeTerms other) =>
        new(
            Consumers - other.Consumers,
            Generators - other.Generators,
            Feeders - other.Feeders,
            Company - other.Company,
            ImbalanceUnderpayment - other.ImbalanceUnderpayment
        );
}
