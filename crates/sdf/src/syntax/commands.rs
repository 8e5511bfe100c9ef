//! The names of the commands.

use super::abbreviation;
use crate::failure::Failure;

macro_rules! commands {
    (
        sdf { $($sdf:ident = $name:literal $(| $alias:literal)*;)* }
        isp { $($isp:ident = $old:literal $(| $short:literal)*;)* }
    ) => {
        /// A command. An ISP command is one of its own where its operands differ.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Command { $($sdf,)* $($isp,)* }

        /// The commands that may be abbreviated, and their names.
        const SDF: (&[Command], &[&str]) = (&[$(Command::$sdf),*], &[$($name),*]);

        impl Command {
            pub(crate) fn name(self) -> &'static str {
                match self { $(Command::$sdf => $name,)* $(Command::$isp => $old,)* }
            }

            /// By its full name or an alias.
            pub(crate) fn spelt(name: &str) -> Option<Command> {
                match name {
                    $($name $(| $alias)* => Some(Command::$sdf),)*
                    $($old $(| $short)* => Some(Command::$isp),)*
                    _ => None,
                }
            }
        }
    };
}

commands! {
    sdf {
        SetLogonParameters = "SET-LOGON-PARAMETERS" | "LOGON";
        ExitJob = "EXIT-JOB";
        Logoff = "LOGOFF";
        Abend = "ABEND";
        BeginProcedure = "BEGIN-PROCEDURE";
        EndProcedure = "END-PROCEDURE" | "ENDP";
        ExitProcedure = "EXIT-PROCEDURE";
        CancelProcedure = "CANCEL-PROCEDURE";
        CallProcedure = "CALL-PROCEDURE" | "CALL";
        IncludeProcedure = "INCLUDE-PROCEDURE";
        SetProcedureOptions = "SET-PROCEDURE-OPTIONS";
        ModifyProcedureOptions = "MODIFY-PROCEDURE-OPTIONS";
        BeginParameterDeclaration = "BEGIN-PARAMETER-DECLARATION";
        EndParameterDeclaration = "END-PARAMETER-DECLARATION";
        DeclareParameter = "DECLARE-PARAMETER";
        DeclareVariable = "DECLARE-VARIABLE";
        DeclareElement = "DECLARE-ELEMENT";
        ImportVariable = "IMPORT-VARIABLE";
        SetVariable = "SET-VARIABLE" | "STV";
        FreeVariable = "FREE-VARIABLE";
        DeleteVariable = "DELETE-VARIABLE";
        ShowVariable = "SHOW-VARIABLE";
        ReadVariable = "READ-VARIABLE";
        If = "IF";
        ElseIf = "ELSE-IF";
        Else = "ELSE";
        EndIf = "END-IF";
        IfBlockError = "IF-BLOCK-ERROR";
        IfCmdError = "IF-CMD-ERROR";
        While = "WHILE";
        EndWhile = "END-WHILE";
        Repeat = "REPEAT";
        Until = "UNTIL";
        For = "FOR";
        EndFor = "END-FOR";
        BeginBlock = "BEGIN-BLOCK";
        EndBlock = "END-BLOCK";
        IncludeBlock = "INCLUDE-BLOCK";
        ExitBlock = "EXIT-BLOCK";
        Cycle = "CYCLE";
        Goto = "GOTO";
        SkipCommands = "SKIP-COMMANDS";
        SetJobStep = "SET-JOB-STEP" | "STJSP" | "STEP";
        SaveReturncode = "SAVE-RETURNCODE";
        RaiseError = "RAISE-ERROR";
        Remark = "REMARK";
        StartEdt = "START-EDT" | "EDT" | "STA-EDT";
        StartEdtu = "START-EDTU" | "EDTU";
        StartProgram = "START-PROGRAM" | "SRPG";
        StartExecutableProgram = "START-EXECUTABLE-PROGRAM" | "SRX";
        LoadProgram = "LOAD-PROGRAM";
        LoadExecutableProgram = "LOAD-EXECUTABLE-PROGRAM";
        HelpSdf = "HELP-SDF";
        HoldProgram = "HOLD-PROGRAM";
        ResumeProgram = "RESUME-PROGRAM" | "RESUME";
        SendData = "SEND-DATA";
        AssignSysdta = "ASSIGN-SYSDTA";
        AssignSysout = "ASSIGN-SYSOUT";
        AssignSyslst = "ASSIGN-SYSLST";
        WriteText = "WRITE-TEXT" | "WRTX";
        ModifyJobSwitches = "MODIFY-JOB-SWITCHES";
        ModifyUserSwitches = "MODIFY-USER-SWITCHES";
        AddFileLink = "ADD-FILE-LINK";
        SetFileLink = "SET-FILE-LINK";
        RemoveFileLink = "REMOVE-FILE-LINK" | "RMFL";
        CreateFile = "CREATE-FILE";
        DeleteFile = "DELETE-FILE";
        CopyFile = "COPY-FILE";
        ModifyFileAttributes = "MODIFY-FILE-ATTRIBUTES";
        CreateJv = "CREATE-JV";
        DeleteJv = "DELETE-JV";
        ModifyJv = "MODIFY-JV" | "MDJV";
        ModifyJvAttributes = "MODIFY-JV-ATTRIBUTES";
        SetJvLink = "SET-JV-LINK";
        RemoveJvLink = "REMOVE-JV-LINK";
        ShowJv = "SHOW-JV";
        ModifyTestOptions = "MODIFY-TEST-OPTIONS";
        ModifyJobOptions = "MODIFY-JOB-OPTIONS";
        ModifySdfOptions = "MODIFY-SDF-OPTIONS";
        ModifyTerminalOptions = "MODIFY-TERMINAL-OPTIONS";
        ModifyMsgAttributes = "MODIFY-MSG-ATTRIBUTES";
        ModifyMsgFileAssignment = "MODIFY-MSG-FILE-ASSIGNMENT";
        ModifyProcedureTestOptions = "MODIFY-PROCEDURE-TEST-OPTIONS";
        AddPassword = "ADD-PASSWORD";
        RemovePassword = "REMOVE-PASSWORD";
        SecureResourceAllocation = "SECURE-RESOURCE-ALLOCATION";
        SelectProductVersion = "SELECT-PRODUCT-VERSION";
        SetTasklib = "SET-TASKLIB";
        WaitEvent = "WAIT-EVENT";
        PrintDocument = "PRINT-DOCUMENT";
        PrintFile = "PRINT-FILE";
        ShowFile = "SHOW-FILE";
        ShowFileAttributes = "SHOW-FILE-ATTRIBUTES";
        ShowFileLink = "SHOW-FILE-LINK";
        ShowJobStatus = "SHOW-JOB-STATUS";
        InformOperator = "INFORM-OPERATOR";
        SendMsg = "SEND-MSG";
        EnterJob = "ENTER-JOB";
        EnterProcedure = "ENTER-PROCEDURE";
    }
    isp {
        Procedure = "PROCEDURE" | "PROC";
        Do = "DO";
        Skip = "SKIP";
        Execute = "EXECUTE" | "EXEC";
        Load = "LOAD";
        Sysfile = "SYSFILE";
        Type = "TYPE";
        Setsw = "SETSW";
        File = "FILE";
        Release = "RELEASE" | "REL";
        Erase = "ERASE" | "ER";
        Copy = "COPY";
        Catalog = "CATALOG" | "CAT";
        Dcljv = "DCLJV";
        Erajv = "ERAJV";
        Setjv = "SETJV";
        Getjv = "GETJV";
        Option = "OPTION";
        Parameter = "PARAMETER";
        Tchng = "TCHNG";
        Password = "PASSWORD";
        Secure = "SECURE";
        Print = "PRINT";
        Fstat = "FSTAT";
        Status = "STATUS";
    }
}

impl Command {
    /// The command that a name in upper case means, if it is one of these.
    pub(crate) fn named(name: &str) -> Result<Option<Command>, Failure> {
        match Command::spelt(name) {
            Some(command) => Ok(Some(command)),
            // These are commands of ISP's own, and no abbreviations.
            None if matches!(name, "CANCEL" | "ENTER" | "IMPORT" | "SAVE" | "WAIT") => Ok(None),
            None => Ok(abbreviation::find(name, SDF.1)?.map(|index| SDF.0[index])),
        }
    }

    pub(crate) fn starts_program(self) -> bool {
        use Command::*;
        matches!(self, StartEdt | StartEdtu | StartProgram | StartExecutableProgram | Execute)
    }

    pub(crate) fn loads_program(self) -> bool {
        matches!(self, Command::LoadProgram | Command::LoadExecutableProgram | Command::Load)
    }

    /// Whether a program that hands it over never gets control back.
    pub(crate) fn unloads_program(self) -> bool {
        use Command::*;
        let calls = matches!(self, CallProcedure | IncludeProcedure | Do | HelpSdf);
        calls || self.ends_procedure() || self.starts_program() || self.loads_program()
    }

    pub(crate) fn ends_procedure(self) -> bool {
        use Command::*;
        matches!(self, EndProcedure | ExitProcedure | CancelProcedure | ExitJob | Logoff | Abend)
    }

    /// Whether its first operand is an expression, or an assignment of one.
    pub(crate) fn takes_expression(self) -> bool {
        use Command::*;
        matches!(self, If | ElseIf | While | Until | SetVariable | For | SendData)
    }

    /// Whether its operands name variables without an `&`, outside any expression.
    pub(crate) fn names_variables(self) -> bool {
        use Command::*;
        matches!(self, ShowVariable | FreeVariable | DeleteVariable | DeclareElement | ReadVariable)
    }

    /// Whether it leads to a label.
    pub(crate) fn names_label(self) -> bool {
        use Command::*;
        matches!(self, Goto | SkipCommands | Skip | ExitBlock | Cycle | IncludeBlock)
    }

    /// The command that ends the block which this one opens.
    pub(crate) fn closer(self) -> Option<Command> {
        match self {
            Command::If | Command::IfBlockError | Command::IfCmdError => Some(Command::EndIf),
            Command::While => Some(Command::EndWhile),
            Command::Repeat => Some(Command::Until),
            Command::For => Some(Command::EndFor),
            Command::BeginBlock => Some(Command::EndBlock),
            _ => None,
        }
    }

    pub(crate) fn closes_block(self) -> bool {
        use Command::*;
        matches!(self, EndIf | EndWhile | Until | EndFor | EndBlock)
    }

    pub(crate) fn is_alternative(self) -> bool {
        matches!(self, Command::ElseIf | Command::Else)
    }

    /// Whether it is part of the frame of a block.
    pub(crate) fn is_structural(self) -> bool {
        self.closer().is_some() || self.closes_block() || self.is_alternative()
    }
}
