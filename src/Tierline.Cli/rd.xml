<!--
  PureHDF makes its readers by reflection, so a native build must be told to compile them for each element type that
  NetCdfFile reads.
-->
<Directives>
  <Application>
    <Assembly Name="PureHDF">
      <Type Name="PureHDF.VOL.Native.NativeDataset">
        <Method Name="ReadCoreLevel1_Generic" Dynamic="Required All">
          <GenericArgument Name="System.Double[], System.Private.CoreLib" />
          <GenericArgument Name="System.Double, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic" Dynamic="Required All">
          <GenericArgument Name="System.Single[], System.Private.CoreLib" />
          <GenericArgument Name="System.Single, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic" Dynamic="Required All">
          <GenericArgument Name="System.Int64[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int64, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic" Dynamic="Required All">
          <GenericArgument Name="System.Int32[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int32, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic" Dynamic="Required All">
          <GenericArgument Name="System.Int16[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int16, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic" Dynamic="Required All">
          <GenericArgument Name="System.SByte[], System.Private.CoreLib" />
          <GenericArgument Name="System.SByte, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic" Dynamic="Required All">
          <GenericArgument Name="System.String[], System.Private.CoreLib" />
          <GenericArgument Name="System.String, System.Private.CoreLib" />
        </Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute">
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.Double[], System.Private.CoreLib" />
          <GenericArgument Name="System.Double, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.Single[], System.Private.CoreLib" />
          <GenericArgument Name="System.Single, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.Int64[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int64, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.Int32[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int32, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.Int16[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int16, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.SByte[], System.Private.CoreLib" />
          <GenericArgument Name="System.SByte, System.Private.CoreLib" />
        </Method>
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All">
          <GenericArgument Name="System.String[], System.Private.CoreLib" />
          <GenericArgument Name="System.String, System.Private.CoreLib" />
        </Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All">
          <GenericArgument Name="System.Double, System.Private.CoreLib" />
        </Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All">
          <GenericArgument Name="System.Single, System.Private.CoreLib" />
        </Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All">
          <GenericArgument Name="System.Int64, System.Private.CoreLib" />
        </Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All">
          <GenericArgument Name="System.Int32, System.Private.CoreLib" />
        </Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All">
          <GenericArgument Name="System.Int16, System.Private.CoreLib" />
        </Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All">
          <GenericArgument Name="System.SByte, System.Private.CoreLib" />
        </Method>
      </Type>
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.Double, System.Private.CoreLib" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.Single, System.Private.CoreLib" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.Int64, System.Private.CoreLib" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.Int32, System.Private.CoreLib" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.Int16, System.Private.CoreLib" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.SByte, System.Private.CoreLib" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All">
          <GenericArgument Name="System.String, System.Private.CoreLib" />
        </Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
