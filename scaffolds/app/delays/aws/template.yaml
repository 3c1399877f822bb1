AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Wakes email runs after their delays.

Parameters:
  Concurrency:
    Type: Number
    Default: 5
    MinValue: 0
    Description: The most instances at once, each with its own send rate and database connections. 0 sets no limit.

Conditions:
  HasLimit: !Not [!Equals [!Ref Concurrency, "0"]]

Resources:
  Function:
    Type: AWS::Serverless::Function
    Properties:
      # The email:lambda script in package.json writes this folder.
      CodeUri: .email/lambda
      Handler: index.handler
      Runtime: nodejs24.x
      Architectures: [arm64]
      MemorySize: 1024
      Timeout: 120
      ReservedConcurrentExecutions: !If [HasLimit, !Ref Concurrency, !Ref AWS::NoValue]
      Environment:
        # Add what the hooks in your automations file need.
        Variables:
          NODE_ENV: production
          # By name, because the state machine refers to this function.
          EMAIL_STATE_MACHINE_ARN: !Sub arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:stateMachine:${AWS::StackName}-wake
      Policies:
        - !Ref StartPolicy
      Events:
        # Fires schedules, and takes up runs whose wake-up was lost.
        Sweep:
          Type: Schedule
          Properties:
            Schedule: rate(1 minute)

  StateMachine:
    Type: AWS::Serverless::StateMachine
    Properties:
      Name: !Sub ${AWS::StackName}-wake
      # An Express workflow ends after five minutes.
      Type: STANDARD
      DefinitionUri: state-machine.json
      DefinitionSubstitutions:
        FunctionArn: !GetAtt Function.Arn
      Policies:
        - Statement:
            - Effect: Allow
              Action: lambda:InvokeFunction
              Resource: !GetAtt Function.Arn

  StartPolicy:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: states:StartExecution
            Resource: !Sub arn:${AWS::Partition}:states:${AWS::Region}:${AWS::AccountId}:stateMachine:${AWS::StackName}-wake

Outputs:
  StateMachineArn:
    Description: The app's EMAIL_STATE_MACHINE_ARN.
    Value: !Ref StateMachine
  StartPolicyArn:
    Description: Attach this to the app's role.
    Value: !Ref StartPolicy
