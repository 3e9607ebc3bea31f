#r "nuget: Tierline, 2.0.0"

open Tierline
open Tierline.Formats
open Tierline.Planning

let study = StudyFolder.Load "examples/t2d33"
for method in [ PlanMethod.Milp; PlanMethod.Misocp ] do
    let result = Planner.Plan(study, PlanOptions(Method = method, Planner = PlannerKind.Central))
    printfn "%O: %O" method result.Status
