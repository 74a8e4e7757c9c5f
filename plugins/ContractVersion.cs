using PetriRel.Solving;

[assembly: SolverContract(SolverContractAttribute.Current)]
